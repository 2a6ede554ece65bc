"""What staff do on the ground: key locks, hand points and local control panels."""

from collections.abc import Callable
from typing import Any

from bench.base.verdicts import Outcome
from bench.operators.base import Reply
from bench.session.session import Session
from bench.steps.language import Perform, Words, on_field, verb
from field_sim.elements.panel import check_button

Attempt = Callable[[Any, float], str | None]
"""Works an element, and returns the reason if that was not possible."""


def _by_hand(name: str, attempt: Attempt, *, waits_while: str = "") -> Perform:
    """Try something, as soon as the unit allows it. `expect refused` can ask how that went."""

    def change(session: Session, now: float) -> None:
        reason = attempt(session.field.elements[name], now)
        session.last_reply = Reply(reason is None, reason or "")

    async def perform(session: Session) -> Outcome | None:
        due = session.now + session.limits.within

        def ready() -> bool | None:
            return session.field.states[name, "state"] != waits_while or session.now >= due or None

        await session.until(ready, due)
        if outcome := await on_field(change)(session):
            return outcome
        reply = session.last_reply
        return Outcome(message=f"refused: {reply.reason}") if reply and not reply.ok else None

    return perform


@verb("key LOCK out|in")
def _key(words: Words) -> Perform:
    """Take a key out once it is released, or put it back. A refusal is no failure by itself."""
    name = words.name("a key lock", words.station.key_locks)
    if words.keyword("out or in", ("out", "in")) == "out":
        return _by_hand(name, lambda lock, now: lock.take_key(now), waits_while="locked")
    return _by_hand(name, lambda lock, now: lock.return_key(now))


@verb("hand POINT plus|minus")
def _hand(words: Words) -> Perform:
    """Throw a hand point, which takes its key. A refusal is no failure by itself."""
    points = words.station.points
    name = words.name("a hand point", [name for name in points if points[name].by_hand])
    position = words.keyword("plus or minus", ("plus", "minus"))
    return _by_hand(name, lambda point, now: point.throw_by_hand(now, position))


@verb("panel PANEL take|return, or panel PANEL POINT plus|minus")
def _panel(words: Words) -> Perform:
    """Take local control once it is offered, give it back, or press a point's button."""
    station = words.station
    name = words.name("a local control panel", station.panels)
    points = station.panels[name].points
    alone = len(words.left) == 1 and words.left[0] in ("take", "return")
    if alone or not words.left or words.left[0] not in points:
        what = f"take, return or a point of {name}"
        word = words.take(what, ("take", "return", *points))
        if word.casefold() == "take":
            return _by_hand(name, lambda panel, now: panel.take(now), waits_while="central")
        if word.casefold() == "return":
            return _by_hand(name, lambda panel, now: panel.give_back(now))
        raise words.error(f"'{word}' is not {what}", word, ("take", "return", *points))
    point = words.name("a point", points)
    position = words.keyword("plus or minus", ("plus", "minus"))
    check_button(station, name, point, position)
    return on_field(lambda session, now: session.field.elements[name].press(now, point, position))
