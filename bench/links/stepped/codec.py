"""The lines of the stepped link. Each reader raises `Nonsense` for what it cannot take."""

import json
import math
from collections.abc import Collection, Mapping
from typing import Any

Message = dict[str, Any]

_NEVER = 1e9
"""Some languages say "never" with a huge number."""


class Nonsense(ValueError):
    """What is wrong with a reply, worded to follow "its reply"."""


def request(number: int, op: str, fields: Mapping[str, object]) -> bytes:
    return json.dumps({"id": number, "op": op, **fields}).encode() + b"\n"


def read_reply(line: bytes, number: int) -> Message:
    try:
        reply = json.loads(line, parse_constant=_constant)
    except Nonsense:
        raise
    except (ValueError, RecursionError):
        raise Nonsense("is not JSON") from None
    if not isinstance(reply, dict):
        raise Nonsense("is not a JSON object")
    if reply.get("id") != number:
        raise Nonsense(f"does not carry the request's id, {number}")
    return reply


def _constant(name: str) -> float:
    if name != "Infinity":
        raise Nonsense(f"holds {name}")
    return math.inf


def read_step(reply: Message, wired: Collection[int]) -> tuple[dict[int, int], float]:
    """The outputs and `next`. Some writers of JSON leave out what is empty or null."""
    if "outputs" not in reply and "next" not in reply:
        raise Nonsense('has neither "outputs" nor "next"')
    outputs, due = reply.get("outputs"), reply.get("next")
    if due is not None and type(due) not in (int, float):
        raise Nonsense('has a "next" that is neither a time nor null')
    if outputs not in (None, []) and not isinstance(outputs, dict):
        raise Nonsense('has "outputs" that are not an object of numbers and levels')
    levels = {}
    for key, level in (outputs or {}).items():
        number = int(key) if key.isdecimal() and len(key) < 10 else 0
        if level not in (0, 1):
            raise Nonsense(f"gives output {key[:20]} a level that is neither 0 nor 1")
        if number in wired:
            levels[number] = int(level)
        elif level or not 0 < number < max(wired, default=0):  # A spare output may be listed at 0.
            raise Nonsense(f"names output {key[:20]}, which the station's I/O table does not have")
    return levels, math.inf if due is None or due > _NEVER else float(max(due, -_NEVER))


def read_outcome(reply: Message) -> tuple[bool | None, str]:
    if not isinstance(reply.get("ok", ""), bool | None):
        raise Nonsense('has no "ok": true, false or null')
    return reply["ok"], str(reply.get("reason") or "")


def read_screen(reply: Message) -> Message:
    units, alarms = reply.get("units"), reply.get("alarms")
    if not isinstance(units, dict) or not all(isinstance(u, dict) for u in units.values()):
        raise Nonsense('has no "units" with an object for each unit')
    if alarms is not None and not (
        isinstance(alarms, list)
        and all(isinstance(alarm, dict) and {"unit", "kind"} <= alarm.keys() for alarm in alarms)
    ):
        raise Nonsense('has "alarms" that are not a list of "unit" and "kind"')
    return reply
