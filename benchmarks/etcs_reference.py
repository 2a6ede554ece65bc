"""Compare the braking curves with a file of results from other tools.

    python benchmarks/etcs_reference.py braking_reference.json

The file holds results of the ERA braking curves tool v3.0 and of ERTMSFormalSpecs. It is other
people's data and is not part of the project. Exits 1 if any figure is out by more than 0.25 m.
"""

import json
import sys
from pathlib import Path

from field_sim.etcs.braking.basics import KMH, Profile, Steps
from field_sim.etcs.braking.limits import SpeedTarget, Stop, TargetCurves
from field_sim.etcs.braking.model import BrakingModel, Track
from field_sim.etcs.braking.release import monitoring_start
from field_sim.etcs.braking.train import Gamma, Lambda, TrainData
from field_sim.etcs.braking.values import T_DRIVER, NationalValues

TOLERANCE = 0.25
UNUSED = ("V_delta0", "A_est", "position_error_m", "gui", "reduced_adhesion", "sb_feedback")


def curves_of(given):
    if any(given[name] for name in (*UNUSED, "special_brake_inhibition")):
        raise SystemExit("A case uses an input that this script does not pass on.")
    if given["type"] == "gamma":
        brakes = Gamma(
            Steps.of(given["A_brake_emergency"]),
            Steps.of(given["A_brake_service"]),
            given["T_brake_emergency_s"],
            given["T_brake_service_s"],
            Steps.of(given["Kdry"]),
            Steps.of(given["Kwet"]),
        )
        factors = {"m_nvavadh": given["M_NVAVADH"]}
    else:
        brakes = Lambda(given["lambda_pct"])
        kv, kr = Steps.of(given["Kv_int"]), Steps.of(given["Kr_int"])
        factors = {"kv_freight": kv, "kv_passenger": kv, "kr": kr, "kt": given["Kt_int"]}
    train = TrainData(
        given["train_length_m"],
        given["mrsp_kmh"] * KMH,
        given["brake_position"].lower().replace("_", "-"),
        brakes,
        rotating_mass=given["m_rotating_nom_pct"],
        service_brake_interface=given["service_brake_interface"],
        traction_cut_off_interface=given["traction_cut_off_interface"],
        traction_cut_off=given["T_traction_cut_off_s"],
    )
    track = Track(Profile.of(given["gradient_from_m_permille"]))
    model = BrakingModel(train, track, NationalValues(q_nvinhsmicperm=True, **factors))
    at = given["target_m"]
    if given["limits_from"] == "EBD target only":
        return TargetCurves(model, SpeedTarget(at, given["target_speed_kmh"] * KMH))
    return TargetCurves(model, Stop(at, at + given["eoa_to_svl_m"]))


def position(curves, column, speed):
    if column in ("EBD", "SBD"):
        return getattr(curves, column.lower()).position(speed)
    limits = curves.limits(speed)
    if column == "I_pre360":
        # Before 3.6.0 the indication time did not include the driver's 4 s.
        return limits.indication + T_DRIVER * speed
    return getattr(limits, {"W": "warning", "P": "permitted"}.get(column, column.lower()))


def main(path):
    points, starts = [], []
    for case in json.loads(Path(path).read_text(encoding="utf-8"))["cases"]:
        curves = curves_of(case["inputs"])
        at = curves.target.position
        errors = [
            abs(at - position(curves, column, speed * KMH) - expected)
            for column, rows in case["expected_m_before_target"].items()
            for speed, expected in rows
        ]
        points += errors
        if "start_RSM_m_before_target" in case:
            start = monitoring_start(curves, case["inputs"]["release_speed_kmh"] * KMH)
            starts.append(abs(at - start - case["start_RSM_m_before_target"]))
        print(f"{max(errors):6.3f} m  {len(errors):4} points  {case['id']}")
    failed = not points
    for name, errors in (("points", points), ("starts of release speed monitoring", starts)):
        good = sum(error <= TOLERANCE for error in errors)
        failed |= good < len(errors)
        worst = max(errors, default=0)
        print(f"{good} of {len(errors)} {name} within {TOLERANCE} m; the worst is {worst:.3f} m")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
