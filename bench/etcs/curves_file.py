"""What `etcs curves` is asked, from a file, from flags, or from both."""

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from bench.base.errors import InputError, Problem
from bench.config.etcs.settings import (
    BrakeSettings,
    Gradients,
    Margin,
    Metres,
    Speed,
    located,
    national_in,
    profile,
    read_national,
)
from bench.config.quantities import Number, Settings, parse_flag
from bench.config.yamlfile import Document, read_yaml
from field_sim.etcs.braking.basics import KMH, BrakingError, Profile
from field_sim.etcs.braking.limits import SpeedTarget, Stop, Target, TargetCurves
from field_sim.etcs.braking.model import EVERYWHERE, BrakingModel, Track
from field_sim.etcs.braking.release import calculated_release_speed, trip_location
from field_sim.etcs.braking.values import NationalValues
from field_sim.numerals import parse_small

FLAGS = {
    "lambda": ("train", "lambda"),
    "length": ("train", "length"),
    "position": ("train", "position"),
    "speed": ("speed",),
    "target-speed": ("target", "speed"),
    "overlap": ("target", "overlap"),
    "release-speed": ("target", "release_speed"),
    "gradient": ("track", "gradients"),
    "reduced-adhesion": ("track", "reduced_adhesion"),
}
"""The key of the file that each flag stands for."""
_REQUIRED_FLAGS = ("lambda", "length", "position", "speed")


def parse_release_speed(text: object) -> object:
    """`calculated`, `national`, or km/h."""
    word = str(text).strip().casefold()
    if word in ("calculated", "national"):
        return word
    try:
        if 0 <= (speed := parse_small(word)) <= 600:
            return speed
    except ValueError:
        pass
    raise ValueError("a release speed is calculated, national, or from 0 to 600 km/h")


def _stretches(value: object) -> object:
    return parse_flag(value) if isinstance(value, str) else value


class _Train(BrakeSettings):
    length: Annotated[Number, Field(ge=1, le=4095)]
    max_speed: Speed | None = None


class _Target(Settings):
    at: Metres | None = None
    speed: Annotated[Number, Field(ge=0, le=600)] = 0
    overlap: Margin = 0
    release_speed: Annotated[
        float | Literal["calculated", "national"] | None, BeforeValidator(parse_release_speed)
    ] = None
    balise: Metres = 0


class _Track(Settings):
    gradients: Gradients = Field(default={"0": 0.0})
    reduced_adhesion: Annotated[list[tuple[Metres, Metres]] | bool, BeforeValidator(_stretches)] = (
        False
    )


class _File(Settings):
    train: _Train
    speed: Speed
    target: _Target = _Target()
    track: _Track = _Track()
    acceleration: Annotated[Number, Field(ge=-5, le=5)] = 0
    position_error: Margin = 0
    speed_inaccuracy: Annotated[Number, Field(ge=0, le=50)] | None = None


@dataclass(frozen=True, slots=True)
class Case:
    """The curves under one set of national values."""

    name: str
    curves: TargetCurves
    release_speed: float | None


@dataclass(frozen=True, slots=True)
class Approach:
    """A train that runs towards a target, under one set of national values or two."""

    speed: float
    acceleration: float
    error: float
    cases: tuple[Case, ...]


def load_approach(
    path: Path | None,
    flags: Mapping[str, str],
    national: str | None = None,
    compare: str | None = None,
) -> Approach:
    """The flags, whose ranges are already checked, take the place of the file's values."""
    source = read_yaml(path) if path else None
    if source:
        source.check_format()
    elif missing := [f"--{flag}" for flag in _REQUIRED_FLAGS if flag not in flags]:
        remedy = "Give --lambda, --length, --position and --speed, or a file."
        raise InputError(Problem("", None, f"missing {', '.join(missing)}", remedy))
    document = _with_flags(source or Document(Path(), {}), flags)
    given = document.validate(_File, without=["format", "national", "compare"])
    sets = [_national(document, "national", national)]
    if compare or "compare" in document.data:
        sets.append(_national(document, "compare", compare))

    speed, typed = given.speed * KMH, {FLAGS[flag][-1] for flag in flags}
    with located(source, ("train",), typed=typed):
        train = given.train.build(given.train.length, (given.train.max_speed or given.speed) * KMH)
    with located(source, typed=typed):
        _check(given)
    cases = []
    for name, values in sets:
        prefix = f"under the values '{name}', " if len(sets) > 1 else ""
        with located(source, prefix=prefix, typed=typed):
            under_reading = given.speed_inaccuracy and given.speed_inaccuracy * KMH
            model = BrakingModel(train, _track(given.track), values, under_reading)
            curves = TargetCurves(model, _target(given.target))
            curves.require(speed, given.acceleration)
            cases.append(Case(name, curves, _release_speed(given, curves)))
    return Approach(speed, given.acceleration, given.position_error, tuple(cases))


def _with_flags(document: Document, flags: Mapping[str, str]) -> Document:
    data = copy.deepcopy(document.data)
    for flag, value in flags.items():
        *parents, key = FLAGS[flag]
        block = data
        for parent in parents:
            block = data[parent] = data.get(parent) or {}
        if isinstance(block, dict):  # Otherwise the file is wrong, and validation says so.
            block[key] = value
    return replace(document, data=data)


def _national(document: Document, key: str, flag: str | None) -> tuple[str, NationalValues]:
    if flag == "default":
        return flag, NationalValues()
    return read_national(Path(flag)) if flag else national_in(document, key)


def _check(given: _File) -> None:
    target, track = given.target, given.track
    if given.speed > (top := given.train.max_speed or given.speed):
        message = f"The speed {given.speed:g} km/h is above the train's top speed of {top:g} km/h"
        raise BrakingError(message, subject="speed")
    if target.speed >= given.speed:
        message = f"The target speed {target.speed:g} km/h is not below {given.speed:g} km/h"
        raise BrakingError(message, "There is nothing to brake for.", "target")
    if target.speed and (target.overlap or target.release_speed is not None):
        message = "Only a target of speed 0 has an overlap or a release speed"
        raise BrakingError(message, subject="target")
    stretches = track.reduced_adhesion if isinstance(track.reduced_adhesion, list) else []
    if target.at is None and (len(track.gradients) > 1 or stretches):
        message = "The track changes along the line, but the target has no place on it"
        raise BrakingError(message, "Add `at` to the target, in metres.", "track")
    for start, end in stretches:
        if end <= start:
            message = f"The stretch from {start:g} m to {end:g} m does not end after its start"
            raise BrakingError(message, subject="reduced_adhesion")


def _track(track: _Track) -> Track:
    slippery = track.reduced_adhesion
    if isinstance(slippery, bool):
        return Track(profile(track.gradients), EVERYWHERE if slippery else ())
    return Track(profile(track.gradients), tuple(slippery))


def _target(target: _Target) -> Target:
    at = target.at or 0.0
    return SpeedTarget(at, target.speed * KMH) if target.speed else Stop(at, at + target.overlap)


def _release_speed(given: _File, curves: TargetCurves) -> float | None:
    wanted, national = given.target.release_speed, curves.model.national
    if wanted is None:
        return None
    if wanted == "calculated":
        end = curves.target.position
        balise, confidence = end - given.target.balise, 2 * given.position_error
        trip = trip_location(end, balise, national.q_nvlocacc, confidence)
        return calculated_release_speed(curves, trip, Profile((0.0,), (given.speed * KMH,)))
    return min(national.v_nvrel if wanted == "national" else wanted * KMH, given.speed * KMH)
