"""Steps that act on the field, and waiting."""

import asyncio
from collections.abc import Callable

from bench.base.language import said
from bench.base.timing import Bracket
from bench.base.verdicts import Outcome
from bench.session.session import Session
from bench.steps.language import Form, Perform, StepError, Words, on_field, verb
from field_sim.elements.section import FLICKER_TIME
from field_sim.faults import check_target, read_fault
from field_sim.field import Field

FAULTS: dict[str, Form[Perform]] = {}
REPAIRS: dict[str, Form[Perform]] = {}
"""By the word after `fault` or `repair`, for what is no part of the station."""


def _inside_or_outside(
    words: Words, inside: Callable[[Words], Perform], forms: dict[str, Form[Perform]]
) -> Perform:
    first = words.left[0] if words.left else ""
    if first.casefold() not in forms:
        return inside(words)

    def outside(words: Words) -> Perform:
        form = forms[words.take("").casefold()]
        words.usage = form.usage
        return form.parse(words)

    return words.either(inside, outside) if first in words.station.kinds else outside(words)


def _repair_all(session: Session, now: float) -> None:
    session.field.repair_all(now)
    if not session.link_is_cut:
        session.link.repair_all()


def _target(words: Words) -> str:
    station = words.station
    target = words.take("an element or a wire", (*station.kinds, *station.wires_by_name))
    check_target(station, target)
    words.traits.subjects.append(target)
    return target


@verb("fault UNIT KIND [LAMP] [TIME]")
def _fault(words: Words) -> Perform:
    """Break an element, or one relay such as V1.KP, until it is repaired."""
    return _inside_or_outside(words, _fault_in_the_field, FAULTS)


def _fault_in_the_field(words: Words) -> Perform:
    target = _target(words)
    kind = words.take("the kind of fault").casefold()
    args = tuple(word.casefold() for word in words.rest())
    fault = read_fault(words.station, target, kind, args)
    if kind == "flicker":
        words.traits.flickers[fault.place] = fault.amount or FLICKER_TIME
    return on_field(lambda session, now: session.field.fault(now, target, kind, args))


@verb("repair UNIT|all")
def _repair(words: Words) -> Perform:
    """End the faults of an element and its relays, of one relay, or of everything."""
    if words.left[:1] and words.left[0] not in words.station.kinds and words.skip("all"):
        words.traits.repairs = ""
        return _mending("", on_field(_repair_all))
    target = words.left[0] if words.left else ""
    return _mending(target, _inside_or_outside(words, _repair_in_the_field, REPAIRS))


def _repair_in_the_field(words: Words) -> Perform:
    target = words.traits.repairs = _target(words)
    return on_field(lambda session, now: session.field.repair(now, target))


def _mending(target: str, repair: Perform) -> Perform:
    async def perform(session: Session) -> Outcome | None:
        outcome = await repair(session)
        if session.screen:
            session.screen.mended(target)
        return outcome

    return perform


def _sections(words: Words) -> list[str]:
    station = words.station
    everything = words.left[:1] and not station.section_of(words.left[0]) and words.skip("all")
    if everything and not words.skip("except"):
        return list(station.sections)
    named = [words.section()]
    while words.left:
        named.append(words.section())
    if not everything:
        return named
    words.traits.subjects.clear()
    return [section for section in station.sections if section not in named]


def _on_each(sections: list[str], change: Callable[[Field, float, str], None]) -> Perform:
    def change_all(session: Session, now: float) -> None:
        for section in sections:
            change(session.field, now, section)

    return on_field(change_all)


@verb("occupy SECTION... | all [except SECTION...]")
def _occupy(words: Words) -> Perform:
    """Put a vehicle on each section, all at one instant."""
    return _on_each(_sections(words), Field.occupy)


@verb("vacate SECTION... | all [except SECTION...]")
def _vacate(words: Words) -> Perform:
    """Take away the vehicles that `occupy` put there."""
    return _on_each(_sections(words), Field.vacate)


@verb("set WIRE 0|1")
def _set(words: Words) -> Perform:
    """Set a plain input. Any other input is forced to the value until it is repaired."""
    wire = words.station.wires_by_name.get(words.left[0]) if words.left else None
    if wire and wire.direction == "output":
        remedy = f"To hold it in the field, write: fault {wire.name} stuck-1"
        raise StepError(f"{wire.name} is an output, which only the unit sets", remedy)
    name = words.name("an input", [wire.name for wire in words.station.inputs.values()])
    value = int(words.keyword("0 or 1", ("0", "1")))
    return on_field(lambda session, now: session.field.set_wire(now, name, value))


@verb("wait TIME")
def _wait(words: Words) -> Perform:
    """Let time pass. Later time limits count from its end."""
    seconds = words.pause()

    async def perform(session: Session) -> None:
        await asyncio.sleep(seconds)
        session.acted(Bracket(session.now, session.now))

    return perform


@verb("link cut|restore")
def _link(words: Words) -> Perform:
    """Stop all traffic to the unit's inputs and outputs, as a pulled cable would, or resume it."""
    down = words.keyword("cut or restore", ("cut", "restore")) == "cut"

    async def perform(session: Session) -> Outcome | None:
        began = session.now
        try:
            session.cut_link(down)
        except NotImplementedError:
            return Outcome("error", said("this kind of link cannot be cut"))
        if not down:
            await session.link.verify()
        session.acted(Bracket(began, session.now))
        return None

    return perform
