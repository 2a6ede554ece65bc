"""Faults of the emulated cassettes and their buses."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING

from bench.base.timing import Bracket
from bench.base.verdicts import Outcome
from bench.links.cassettes.frames import BUS_WORDS, FAULT_KINDS
from bench.session.session import Session
from bench.steps.actions import FAULTS, REPAIRS
from bench.steps.language import Form, Perform, Words

if TYPE_CHECKING:
    from bench.links.cassettes.driver import CassetteDriver

_NAME = re.compile(r"CAN(i30|o24)-[0-9]{1,4}")


def _cassette(words: Words) -> str:
    """CANi30-SLOT, CANo24-SLOT, or any wire of the cassette. Only the rig knows its slots."""
    wires = words.station.wires_by_name
    word = words.take("a cassette, or one of its wires", wires)
    if word in wires:
        words.traits.subjects.append(word)
    elif not _NAME.fullmatch(word):
        message = f"'{word}' is neither a cassette, such as CANi30-1, nor a wire"
        raise words.error(message, word, (*wires, "CANi30-1", "CANo24-1"))
    return word


def _on_cassettes(words: Words, change: Callable[["CassetteDriver"], None]) -> Perform:
    words.traits.link = "can"

    async def perform(session: Session) -> Outcome | None:
        from bench.links.cassettes.driver import CassetteDriver

        if not isinstance(session.link, CassetteDriver):
            return Outcome("error", "this link has no cassettes: use --link can, or a CAN rig")
        began = session.now
        change(session.link)
        session.awaits_restart |= words.traits.needs_restart
        await session.link.next_cycle()
        session.acted(Bracket(began, session.now))
        return None

    return perform


def _fault_cassette(words: Words) -> Perform:
    if "inputs" not in words.station.wires_by_name and words.skip("inputs"):
        words.keyword("a fault of every input cassette", ("silent",))
        return _on_cassettes(words, lambda link: link.silence_inputs())
    word = _cassette(words)
    kind = words.keyword("a fault of a cassette", FAULT_KINDS)
    slot = words.take("") if kind == "wrong-address" and words.left else None
    if slot is not None and not re.fullmatch("[0-9]{1,4}", slot):
        raise words.error(f"'{slot}' is not the number of a slot")
    words.traits.needs_restart = kind == "disagree"
    return _on_cassettes(words, lambda link: link.fault(word, kind, int(slot) if slot else None))


def _repair_cassette(words: Words) -> Perform:
    word = _cassette(words)
    return _on_cassettes(words, lambda link: link.repair(word))


def _bus(words: Words) -> int:
    if words.left and words.left[0].upper() in BUS_WORDS:
        words.left[0] = words.left[0].upper()
    elif words.left:
        words.left[0] = words.left[0].casefold()
    word = words.take("a bus", BUS_WORDS)
    if word not in BUS_WORDS:
        raise words.error(f"'{word}' is not a bus", word, BUS_WORDS)
    return BUS_WORDS[word]


def _fault_bus(words: Words) -> Perform:
    bus = _bus(words)
    words.keyword("a fault of a bus", ("lost",))
    return _on_cassettes(words, lambda link: link.lose_bus(bus))


def _repair_bus(words: Words) -> Perform:
    bus = _bus(words)
    return _on_cassettes(words, lambda link: link.lose_bus(bus, False))


FAULTS["cassette"] = Form(
    "fault cassette CASSETTE|WIRE KIND", "Break an emulated cassette.", _fault_cassette
)
FAULTS["bus"] = Form("fault bus CAN|CAN\\ lost", "Take the cassettes off one bus.", _fault_bus)
REPAIRS["cassette"] = Form(
    "repair cassette CASSETTE|WIRE", "End the faults of a cassette.", _repair_cassette
)
REPAIRS["bus"] = Form("repair bus CAN|CAN\\", "Put the cassettes back on a bus.", _repair_bus)
