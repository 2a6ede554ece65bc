"""Finds the SIMCAN module in a capture, and keeps what was said to it and by it."""

from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from bench.commissioning.captures.udp import Address, Capture
from bench.config.text import refusal
from bench.links.simcan.codec import ALIVE, INPUTS, OUTPUTS, SET

SILENCE = 0
"""In place of a kind of datagram: from here the module did not answer."""
_LONG_SILENCE = 1.0
_POLLS = {bytes([kind] * 4): kind for kind in (ALIVE, INPUTS, OUTPUTS)}


class Said(NamedTuple):
    time: float
    """Seconds from the first datagram to or from the module."""
    kind: int
    octets: bytes = b""
    """The whole datagram, out of its encoding."""
    seconds: float = 0.0
    """Of a silence."""


@dataclass
class Conversation:
    module: Address
    encoding: str
    started: float = 0.0
    said: list[Said] = field(default_factory=list)
    """Every set, each reply that differs from the one before it, and each long silence."""
    datagrams: int = 0
    unreadable: int = 0


@lru_cache(maxsize=256)
def _octets(payload: bytes, encoding: str) -> bytes:
    try:
        return payload if encoding == "binary" else bytes.fromhex(payload.decode("ascii"))
    except ValueError:
        return b""


def _is_set(octets: bytes) -> bool:
    """Strict, so that little foreign traffic passes for one."""
    if len(octets) < 4 or octets[0] != SET:
        return False
    sizes = (size for size in (2, 3) if len(octets) == 2 + octets[1] * size)
    return any(max(octets[1 + size :: size]) <= 1 for size in sizes)


def find_module(capture: Capture, wanted: str | None) -> tuple[Address, str]:
    """The one address that is sent SIMCAN requests, and their encoding."""
    polls: Counter[tuple[Address, str]] = Counter()
    others: Counter[tuple[Address, str]] = Counter()
    flows: Counter[tuple[Address, Address, str, bool]] = Counter()
    for _, source, destination, payload in capture:
        for encoding in ("binary", "hex"):
            if (octets := _octets(payload, encoding)) in _POLLS or _is_set(octets):
                flows[source, destination, encoding, octets[0] in (INPUTS, OUTPUTS)] += 1
    # The reply to FF is FF, and a reply of three octets can look like a poll. So of two opposite
    # flows, the requests are the larger one, or else the one that came first.
    taken = set()
    for (source, destination, encoding, is_poll), count in flows.most_common():
        if (destination, source, is_poll) not in taken:
            taken.add((source, destination, is_poll))
            (polls if is_poll else others)[destination, encoding] += count
    found = [key for key, _ in (polls or others).most_common()]
    names = ", ".join(dict.fromkeys(str(address) for address, _ in found))
    if wanted:
        found = [key for key in (*found, *others) if wanted in (str(key[0]), str(key[0].port))]
    if len({address for address, _ in found}) > 1:
        message = f"the capture holds more than one module: {names}"
        raise refusal(capture.path, None, message, "Choose one with --module HOST:PORT.")
    if not found:
        message = f"none of its {capture.packets} packets is a SIMCAN request"
        message += "".join([f" to {wanted}" if wanted else "", *(f"; {n}" for n in capture.notes)])
        remedy = (
            f"It has: {names}." if names else "Capture both directions, on the right interface."
        )
        raise refusal(capture.path, None, message, remedy)
    return found[0]


def listen(capture: Capture, module: Address, encoding: str) -> Conversation:
    talk = Conversation(module, encoding)
    last: dict[int, bytes] = {}
    unanswered: list[float] = []
    sizes: Counter[tuple[int, int]] = Counter()

    def end_silence() -> None:
        if unanswered and (seconds := unanswered[-1] - unanswered[0]) >= _LONG_SILENCE:
            talk.said.append(Said(unanswered[0], SILENCE, seconds=seconds))
        unanswered.clear()

    for epoch, source, destination, payload in capture:
        if module not in (source, destination):
            continue
        if not talk.datagrams:
            talk.started = epoch
        talk.datagrams += 1
        time, octets = epoch - talk.started, _octets(payload, encoding)
        kind = octets[0] if octets else None
        if destination == module and octets in _POLLS:
            unanswered[1:] = [time]
        elif destination == module and kind == SET:
            talk.said.append(Said(time, SET, octets))
            last.pop(INPUTS, None)  # the next read-back tells, even if it is unchanged
        elif source == module and kind in (INPUTS, OUTPUTS):
            end_silence()
            sizes[kind, len(octets)] += 1
            if last.get(kind) != octets:
                last[kind] = octets
                talk.said.append(Said(time, kind, octets))
        elif source == module and _POLLS.get(octets) == ALIVE:
            end_silence()
        else:
            talk.unreadable += 1
    end_silence()
    # A module's replies of one kind have one length: any other is cut short, or foreign.
    usual = dict(sorted(sizes, key=lambda size: (sizes[size], size)))
    talk.unreadable += sum(count for (kind, size), count in sizes.items() if size != usual[kind])
    talk.said = [said for said in talk.said if usual.get(said.kind) in (None, len(said.octets))]
    return talk
