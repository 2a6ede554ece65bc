"""`radio`: tamper with the messages between trains and the RBC, send one, and expect them."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from bench.session.facts import Condition
from bench.session.partners import RADIO, Heard
from bench.session.session import Session
from bench.steps.actions import REPAIRS
from bench.steps.language import Form, Perform, Words, condition, on_field, verb
from bench.steps.train_words import train_number, whole
from field_sim.trains.train import unit_name

if TYPE_CHECKING:
    from field_sim.etcs.radio.tampering import Choice, Direction

_KINDS = ("drop", "delay", "repeat", "corrupt", "send")
_FATES = ("accepted", "rejected", "sent", "dropped", "delayed", "repeated", "corrupted")
_GOT_THROUGH = {"": ("accepted", "sent"), "sent": ("accepted", "rejected", "sent")}
_CHECKS = ("format", "time-stamp", "balise-group", "level", "mode", "order", "content")
_WHICH = "MESSAGE|any [to|from train NUMBER]"
_USAGES = {
    "drop": f"radio drop {_WHICH} [times N|always]",
    "delay": f"radio delay {_WHICH} by TIME [times N|always]",
    "repeat": f"radio repeat {_WHICH} [by TIME] [times N|always]",
    "corrupt": f"radio corrupt {_WHICH} [with VARIABLE VALUE]... [times N|always]",
    "send": "radio send MESSAGE to train NUMBER [with VARIABLE VALUE]...",
}
_COPY_AFTER = 0.1
_LISTED = 8


@verb(f"radio {'|'.join(_KINDS)} {_WHICH} ...")
def _radio(words: Words) -> Perform:
    """Tamper with the next ETCS message of a kind, such as `radio drop 3`, or send one."""
    from field_sim.etcs.radio.tampering import Tampering
    from field_sim.etcs.supervised.air import air_of

    kind = words.keyword("something to do to a message", _KINDS)
    words.usage = _USAGES[kind]
    choice = _choice(words)
    if kind == "send":
        return _send(words, choice)
    seconds = _COPY_AFTER
    if kind == "delay" or (kind == "repeat" and words.left and words.left[0].casefold() == "by"):
        words.keyword("`by`", ("by",))
        seconds = words.duration()
    values = _values(words) if kind == "corrupt" else ()
    times: float = whole(words, "the count", 1000) if words.skip("times") else 1
    anew = partial(
        Tampering, kind, choice, math.inf if words.skip("always") else times, seconds, values
    )
    return on_field(lambda session, now: air_of(session.field).tamper(now, anew()))


def _repair(session: Session, now: float) -> None:
    from field_sim.etcs.supervised.air import air_of

    air_of(session.field)
    session.field.repair(now, "radio")


REPAIRS["radio"] = Form(
    "repair radio", "End all tampering with messages.", lambda words: on_field(_repair)
)


def _send(words: Words, choice: "Choice") -> Perform:
    from field_sim.etcs.supervised.orders import send_to_train

    train = choice.train
    if choice.message is None or choice.direction != "to train" or train is None:
        raise words.error("sending needs a message's number, and the train that it goes to")
    message = {"NID_MESSAGE": choice.message, **dict(_values(words))}
    return on_field(
        lambda session, now: send_to_train(
            session.field.advance(now), session.field, train, message
        )
    )


def _choice(words: Words) -> "Choice":
    from field_sim.etcs.radio.messages import FIRST_FROM_TRAIN
    from field_sim.etcs.radio.tampering import Choice
    from field_sim.etcs.radio.versions import VERSIONS, language

    numbers = sorted({number for version in VERSIONS for number in language(version).messages})
    word = words.keyword("a message's number", ("any", *map(str, numbers)))
    message = None if word == "any" else int(word)
    direction: Direction | None = None
    if words.skip("to"):
        direction = "to train"
    elif words.skip("from"):
        direction = "from train"
    else:
        return Choice(message)
    if message is not None and (message >= FIRST_FROM_TRAIN) != (direction == "from train"):
        raise words.error(f"message {message} never goes {direction.replace(' ', ' a ')}")
    words.keyword("`train`", ("train",))
    return Choice(message, direction, train_number(words))


def _values(words: Words) -> tuple[tuple[str, int], ...]:
    from field_sim.etcs.radio.versions import variable_names

    values = []
    while words.skip("with"):
        names = variable_names()
        name = words.take("a variable", names).upper()
        if name not in names:
            raise words.error(f"'{name}' is not a variable of ETCS", name, names)
        raw = words.take(f"the value of {name}")
        if not re.fullmatch("[0-9]{1,20}", raw):
            raise words.error(f"'{raw}' is not a raw value, which is a whole number")
        values.append((name, int(raw)))
    return tuple(values)


@dataclass(frozen=True)
class _Delivered(Condition):
    """With no fate, or `sent`, a message must have got through; its absence means no trace."""

    traced: Condition | None = None

    def negated(self) -> Condition:
        return self.traced.negated() if self.traced else super().negated()


@condition(f"expect radio {_WHICH} [with VARIABLE VALUE]... [FATE [CHECK]]")
def _message(words: Words) -> Condition:
    """An ETCS message since the last action, and what became of it."""
    said = list(words.left)
    choice, values = _choice(words), _values(words)
    _refuse_impossible(words, choice.message, values)
    fate = words.keyword("what can become of a message", _FATES) if words.left else ""
    check = words.keyword("a check", _CHECKS) if words.left and fate == "rejected" else ""

    def traced(heard: Heard, fates: tuple[str, ...] = (), check: str = "") -> bool:
        return any(
            choice.covers(note["message"], note["direction"], note["train"])
            and (not fates or note["fate"] in fates)
            and check.replace("-", " ") in ("", note["check"])
            and _carries(note, values)
            for note in heard.since_last_action()
        )

    def understood(heard: Heard) -> bool:
        """A train with no radio shows nothing, and an outside RBC does not say what it rejects."""
        judged = fate in ("accepted", "rejected") and (choice.message or choice.direction)
        unknown = judged and traced(heard, ("sent",))
        return not unknown and (choice.train is None or unit_name(choice.train) in heard.trains)

    fates = _GOT_THROUGH.get(fate, (fate,))
    subject, wanted = "the radio messages", f"with {' '.join(said)}"
    whatever = Condition(RADIO, traced, subject, wanted, _show, understood=understood)
    return _Delivered(
        RADIO,
        lambda heard: traced(heard, fates, check),
        subject,
        wanted,
        _show,
        understood=understood,
        traced=whatever if fate in _GOT_THROUGH else None,
    )


def _refuse_impossible(
    words: Words, message: int | None, values: tuple[tuple[str, int], ...]
) -> None:
    """The absence of what cannot be would always pass."""
    from field_sim.etcs.radio.versions import width

    for name, value in values:
        if not (bits := width(message, name)):
            holder = "no message holds" if message is None else f"message {message} never holds"
            raise words.error(f"{holder} {name}")
        if value >> bits:
            raise words.error(f"{name} goes up to {(1 << bits) - 1}, so it is never {value}")


def _carries(note: Mapping[str, Any], values: tuple[tuple[str, int], ...]) -> bool:
    if not values:
        return True
    from field_sim.etcs.radio.decoding import explain
    from field_sim.etcs.radio.errors import RadioError
    from field_sim.etcs.radio.versions import newest_name

    try:
        readings = explain(bytes.fromhex(note["hex"]), note["version"])
    except RadioError:
        return False
    held = {(newest_name(reading.name), reading.raw) for reading in readings}
    return all((newest_name(name), raw) in held for name, raw in values)


def _show(heard: Heard) -> str:
    notes = list(heard.since_last_action())
    told = [f"{n['message']} {n['fate']} {n['check']}".strip() for n in reversed(notes[:_LISTED])]
    return f"are {'..., ' * (len(notes) > _LISTED)}{', '.join(told) or 'none'}"
