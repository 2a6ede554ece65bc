"""What was found: as a block for station.yaml, and in words."""

import json
import math
from collections.abc import Iterator, Mapping

from bench.commissioning.habits.trials import Trials
from bench.config.quantities import format_duration
from bench.config.station import LoadedStation
from field_sim.practice import COMMANDS, LIMITS, Practice


def practice_block(found: Mapping[str, object], source: LoadedStation) -> Iterator[str]:
    """Limits that the station states are repeated as they stand, and no other is ever given."""
    assumed, approved = Practice(), source.station.practice
    yield "practice:"
    # Stated even if whole, so that a ZAV which does nothing counts as a danger from now on.
    for name, value in {"commands": COMMANDS, **found}.items():
        if name == "commands" or value != getattr(assumed, name):
            yield f"  {name}: {_written(name, value)}"
    stated = _stated_limits(source)
    if stated:
        yield "  # From the station's own file, and not from the unit:"
    for name in stated:
        yield f"  {name}: {_written(name, getattr(approved, name))}"


def _stated_limits(source: LoadedStation) -> list[str]:
    """Also those that equal the bench's own: a protocol tells stated from assumed."""
    approved, assumed = source.station.practice, Practice()
    return [n for n in LIMITS if n in source.stated or getattr(approved, n) != getattr(assumed, n)]


def _written(name: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return (
            f"{value:g}" if name.endswith("_length") else format_duration(value) if value else "0s"
        )
    if isinstance(value, tuple):
        return f"[{', '.join(value)}]"
    return json.dumps(value) if isinstance(value, dict) else str(value)


def timer_table(trials: Trials, source: LoadedStation) -> Iterator[str]:
    """The measured timers beside the approved ones."""
    if trials.timers:
        yield f"{'Timer':19}{'Approved':>9}  {'Measured':20}On"
    for name, about, earliest, latest in trials.timers:
        approved, slack = getattr(trials.limits, name), trials.limits.reaction
        measured = "not seen to end" if latest == math.inf else f"{earliest:.1f} to {latest:.1f} s"
        remark = ""
        if latest < approved - slack:
            remark = "  SHORTER than approved"
        elif earliest > approved + slack:
            remark = "  LONGER than approved" if latest < math.inf else ""
        usual = "  (the bench's default)" * (name not in _stated_limits(source))
        yield f"{name:19}{approved:>7g} s  {measured:20}{about}{remark}{usual}"
    if trials.timers:
        yield "No timer is adopted. Take them from the approved documents, never from the unit."
