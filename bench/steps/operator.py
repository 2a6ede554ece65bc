"""Steps at the operator's desk."""

from bench.base.errors import suggest
from bench.base.language import said
from bench.base.verdicts import Outcome
from bench.operators.orders import ASKS, Order, asked_for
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


@verb("operator UNIT COMMAND, or operator SIGNAL VC|PC SECTION")
def _operator(words: Words) -> Perform:
    """Give a JOP command. A refusal is recorded, and is no failure by itself."""
    station = words.station
    unit = words.name("an element or a route", {**station.kinds, **station.routes})
    if len(words.left) == 1:
        unit = station.commanded(unit, words.left[0].upper())
    kind = "route" if unit in station.routes else station.kinds[unit]
    known = COMMANDS.get(kind, ())
    known += ("ZTS", "UTS") * any(line.sections[0] == unit for line in station.lines.values())
    asks = tuple(ASKS.values()) if unit in station.signals else ()
    command, to = words.take("the command", (*known, *asks)), ""
    if command.upper() in asks and not words.left:
        message = f"{command} on a signal asks for a route, but no end is given"
        words.traits.warnings.append((message, f"Add its last section: {unit} {command} SECTION."))
    elif command.upper() in asks:
        command = command.upper()
        ends_at_signal = bool(words.left) and words.left[0] in station.signals
        to = words.name("a signal", station.signals) if ends_at_signal else words.section()
    elif command.upper() in known:
        command = command.upper()
    else:
        message = said(f"{command} is not a usual command for the {kind} {unit}")
        words.traits.warnings.append((message, suggest(command, known)))
    order = Order(unit, command, to)
    routes = [route.name for route in asked_for(station, order)]
    words.traits.subjects += [name for name in routes if name != unit]

    async def perform(session: Session) -> Outcome | None:
        reply = await session.command(*order)
        by = session.origin_by
        if not reply.refused:
            return Outcome(by=by)
        # A desk need not know a route that the table lacks.
        if reply.unknown and (routes or not to):
            why = said(f"the desk does not know {command} on {unit}")
            if not session.allows_unknown_commands:
                return Outcome("error", why, by=by)
            return Outcome(
                "fail", why, by=by, goes_on=True, requirement="command-known", about=(unit,)
            )
        return Outcome(message=said(f"refused: {reply.reason or said('no reason given')}"), by=by)

    return perform


def reply_check(accepted: bool) -> Perform:
    """`expect accepted` and `expect refused`: the desk's reply to the last command."""
    expected = said(f"the last command {'accepted' if accepted else 'refused'}")

    async def perform(session: Session) -> Outcome | None:
        reply = session.last_reply
        if reply is None:
            return Outcome("inconclusive", said("no command has been given"), expected)
        if reply.ok is None:
            return Outcome("inconclusive", said("the desk does not say what came of it"), expected)
        if reply.ok == accepted:
            return None
        seen = said("it was accepted") if reply.ok else said(f"it was refused: {reply.reason}")
        return Outcome("fail", expected=expected, seen=seen)

    return perform
