"""Turns the state of the output cassettes into samples and events for the session."""

import math
from collections.abc import Iterable

from bench.base.timing import Bracket
from bench.links.base import LinkListener
from bench.links.cassettes.cards import OutputCard
from bench.links.cassettes.frames import BUSES
from bench.links.cassettes.rack import Rack


class Sampler:
    """Times are cycle time; `skipped` turns them into the loop's."""

    def __init__(self, rack: Rack, listener: LinkListener, latency: float) -> None:
        self.in_contact = False
        """Every output cassette has been commanded properly."""
        self.excused = False
        """The bench has injected a fault, so outputs may drop and the unit may fall silent."""
        self.troubles: dict[int, str] = {}
        self._cards = rack.outputs
        self._listener = listener
        self._latency = latency
        self._started = False
        self._shown = dict.fromkeys(self._cards, 0)
        self._since = {(slot, bus): -math.inf for slot in self._cards for bus in BUSES}
        self._awaited = set(self._since)

    def start(self, now: float) -> None:
        """Report the first sample."""
        self._started = True
        levels = {}
        for slot, card in self._cards.items():
            self._shown[slot] = card.energised
            levels.update({w.number: card.energised >> bit & 1 for bit, w in card.wires.items()})
        self._listener.outputs_sampled(levels, Bracket(self._oldest(now), now), 0.0)

    def commanded(
        self, now: float, skipped: float, channels: list[tuple[int, int]], since: float
    ) -> None:
        """These slots got fresh commands on these buses, at `since` or later."""
        cards = {slot: self._cards[slot] for slot, _ in channels}
        changed = self._update(now, cards.values())
        for channel in channels:
            # While a change is half through, the frames no longer vouch for the old level.
            if cards[channel[0]].settled or not self.in_contact:
                self._since[channel] = since
        self._awaited.difference_update(channels)
        self._sample(now, skipped, changed)

    def supervise(self, now: float, skipped: float) -> None:
        """Look for what happens when no frame comes."""
        self._sample(now, skipped, self._update(now, self._cards.values()))

    def _update(self, now: float, cards: Iterable[OutputCard]) -> dict[int, int]:
        changed: dict[int, int] = {}
        for card in cards:
            card.update(now)
            if self.in_contact and card.trouble != self.troubles.get(card.slot, ""):
                self._tell(card)
            if self._started and (differ := card.energised ^ self._shown[card.slot]):
                self._shown[card.slot] = card.energised
                for bit, wire in card.wires.items():
                    if differ >> bit & 1:
                        changed[wire.number] = card.energised >> bit & 1
        return changed

    def _sample(self, now: float, skipped: float, changed: dict[int, int]) -> None:
        if not self.in_contact and not self._awaited:
            self.in_contact = all(c.settled and not c.trouble for c in self._cards.values())
        complete = not self._awaited
        if complete:
            self._awaited.update(self._since)
        if self._started and (changed or complete or self.troubles):
            # Rounded, or taking `skipped` off and adding it back would show in the last bit.
            read = Bracket(round(self._oldest(now) + skipped, 9), round(now + skipped, 9))
            self._listener.outputs_sampled(changed, read, skipped)

    def _oldest(self, now: float) -> float:
        """Every output that follows the unit is known as it was commanded then, or later."""
        known = self._since.values()
        if self.troubles or not self.in_contact:
            known = {c: t for c, t in self._since.items() if self._cards[c[0]].fresh}.values()
        return min(now, min(known, default=now)) - self._latency

    def _tell(self, card: OutputCard) -> None:
        if not card.trouble:
            del self.troubles[card.slot]
            self._listener.link_event("outputs follow again", cassette=card.name)
            return
        self.troubles[card.slot] = card.trouble
        fell = self._shown[card.slot] & ~card.energised | card.differing
        wires = [wire.name for bit, wire in card.wires.items() if fell >> bit & 1]
        self._listener.link_event(
            "outputs dropped", cassette=card.name, reason=card.trouble, wires=wires
        )
        self.complain()

    def complain(self) -> None:
        """A signal at stop because its cassette dropped proves nothing about the unit's logic."""
        if self.troubles and not self.excused:
            slot, trouble = next(iter(self.troubles.items()))
            self._listener.link_disturbed(f"{self._cards[slot].name} dropped outputs: {trouble}")
