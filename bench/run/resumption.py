"""Going on with an interrupted run, provided that it is still the same run."""

from pathlib import Path
from typing import Any

from bench.base.errors import BenchError, InputError, Problem
from bench.record.log import DEFAULT_PARENT, EVENTS
from bench.record.reading import Run
from bench.record.stations import station_from_json, station_to_json
from bench.rigs.base import Rig
from bench.run.plan import Plan, hashes, input_files


def run_to_resume(folder: Path | None) -> Run:
    """The run in `folder`, or else the newest under the default folder."""
    if folder is None:
        records = sorted(DEFAULT_PARENT.glob(f"*/{EVENTS}"), key=lambda f: f.stat().st_mtime)
        if not records:
            raise BenchError(f"there is no run in {DEFAULT_PARENT}/. Name one: --resume FOLDER.")
        folder = records[-1].parent
    run = Run(folder)
    if run.damaged:
        raise InputError(Problem(str(run.path), run.damaged[0], "this line is damaged", _ANEW))
    if run.unsound:
        raise InputError(Problem(str(run.folder), None, run.unsound, _ANEW))
    return run


_ANEW = "Start a new run."


def check_same(run: Run, plan: Plan, rig: Rig, about: dict[str, Any]) -> None:
    """One report must not mix two stations, suites or units. The rig file may have been mended."""
    before = run.heading

    def refuse(what: str, remedy: str = _ANEW) -> InputError:
        return InputError(Problem(str(run.folder), None, f"cannot be resumed: {what}", remedy))

    if (before["unit"], before["clock"] == "simulated") != (rig.unit, rig.simulated):
        raise refuse(f"it ran on the {before['unit']} unit and the {before['clock']} clock")
    for key in ("command", "defects", "unit_station", "seed"):
        if before.get(key) != about.get(key):
            raise refuse(f"its {key.replace('_', '-')} was {before.get(key) or 'not given'}")
    if [entry["name"] for entry in before["plan"]] != [s.name for s in plan.scenarios]:
        raise refuse("it was planned with other scenarios")
    for key, value in rig.limits.model_dump().items():
        if before["rig"].get(key) != value:
            raise refuse(f"the rig's {key} has changed", "Put it back, or start a new run.")
    known = set(before["files"].values())
    mendable = rig.files if rig.unit == "external" else ()
    for file, digest in hashes(f for f in input_files(plan, rig) if f not in mendable).items():
        if digest not in known:
            raise refuse(f"{file} has changed since", "Put the file back, or start a new run.")
    for source in plan.sources:
        if _as_read_today(run.stations.get(source.station.name)) != station_to_json(source.station):
            raise refuse(f"the station {source.station.name} has changed since")


def _as_read_today(recorded: Any) -> Any:
    """With the defaults of settings that the bench has gained since."""
    try:
        return station_to_json(station_from_json(recorded))
    except ValueError:
        return None
