"""Steps at the operator's desk."""

from bench.base.errors import suggest
from bench.base.verdicts import Outcome
from bench.operators.base import UNKNOWN
from bench.session.session import Session
from bench.steps.language import Perform, Words, verb

_POINT = ("S+", "S-", "NS+", "NS-", "ZRV", "ZAV", "ZZAV")
COMMANDS = {
    "point": _POINT,
    "derailer": _POINT,
    "route": ("SET", "RC", "NUZ", "VC", "PC"),
    "signal": ("STUJ", "DN", "PN", "RC"),
    "section": ("NUZ", "ZAV", "ZZAV", "RESET"),
    "key-lock": ("UK", "ZUK"),
    "crossing": ("UZ", "ZUZ"),
    "panel": ("PST", "ZPST"),
}
"""The commands that the bench knows of, by kind of unit. A desk may know more."""


@verb("operator UNIT COMMAND")
def _operator(words: Words) -> Perform:
    """Give a JOP command. A refusal is recorded, and is no failure by itself."""
    station = words.station
    unit = words.name("an element or a route", {**station.kinds, **station.routes})
    kind = "route" if unit in station.routes else station.kinds[unit]
    known = COMMANDS.get(kind, ())
    command = words.take("the command", known)
    if command.upper() in known:
        command = command.upper()
    else:
        message = f"{command} is not a usual command for the {kind} {unit}"
        words.traits.warnings.append((message, suggest(command, known)))

    async def perform(session: Session) -> Outcome | None:
        reply = await session.command(unit, command)
        by = session.origin_by
        if reply.ok:
            return Outcome(by=by)
        if reply.reason.strip().casefold() == UNKNOWN:
            return Outcome("error", f"the desk does not know {command} on {unit}", by=by)
        return Outcome(message=f"refused: {reply.reason or 'no reason given'}", by=by)

    return perform


def reply_check(accepted: bool) -> Perform:
    """`expect accepted` and `expect refused`: the desk's reply to the last command."""
    expected = f"the last command {'accepted' if accepted else 'refused'}"

    async def perform(session: Session) -> Outcome | None:
        reply = session.last_reply
        if reply is None:
            return Outcome("inconclusive", "no command has been given", expected)
        if reply.ok == accepted:
            return None
        seen = "it was accepted" if reply.ok else f"it was refused: {reply.reason}"
        return Outcome("fail", expected=expected, seen=seen)

    return perform
