"""From what single pictures show to what the desk means: a flash takes time to tell."""

from collections.abc import Iterable, Mapping
from enum import Enum

from bench.config.desk import DeskFile
from bench.operators.jop.colours import GREY
from bench.operators.jop.elements import HALF, OFF, Look, state_of

_UNSEEN = "unseen"
"""The look of an element while the bench's own menu may cover it."""
_TORN = 0.25
"""A picture may come in parts. What is unrecognised for less than this is passed over."""


class Open(Enum):
    WAIT = "later pictures will tell"
    BETWEEN = "it was changing, so this moment says nothing"


class Flashing:
    def __init__(self, desk: DeskFile) -> None:
        self._signals = {name for name, each in desk.elements.items() if each.kind == "signal"}
        self._brief = 1.7 * desk.picture.flash
        self._dark_is_grey = desk.picture.call_on_dark == GREY
        self._flashes: dict[str, dict[frozenset[Look], Look]] = {}
        """For a lineside element: by two looks, the state that goes to and fro between them."""
        for name, element in desk.elements.items():
            for state, both in element.flashes.items():
                pairs, pair = (
                    self._flashes.setdefault(name, {}),
                    frozenset(state_of(element, look) for look in both),
                )
                pairs[pair] = None if pair in pairs else state
        self.meant: dict[str, Look] = {}
        self._runs: dict[str, list[tuple[float, Look]]] = {}
        """For each element that is not settled: its looks, and since when."""
        self._last: dict[str, Look] = {}

    def saw(self, now: float, looks: Mapping[str, Look]) -> None:
        for name, look in looks.items():
            runs = self._runs.setdefault(name, [(-float("inf"), self._last.get(name, _UNSEEN))])
            runs.append((now, look))
            self._last[name] = look

    def resume(self, since: float, now: float, looks: Mapping[str, Look]) -> None:
        """After a time in which nothing was looked at."""
        names = [n for n, look in looks.items() if n in self._runs or look != self._last.get(n, "")]
        self.saw(since, dict.fromkeys(names, _UNSEEN))
        self.saw(now, {name: looks[name] for name in names})

    def at(self, moment: float, now: float) -> dict[str, Look] | Open:
        """What has changed by then. Moments are asked for in order."""
        found: dict[str, tuple[int, Look]] = {}
        for name, runs in self._runs.items():
            index = max(i for i, (since, _) in enumerate(runs) if since <= moment)
            meaning = self._meaning(name, index, now)
            if isinstance(meaning, Open):
                return meaning
            found[name] = index, meaning
        for name, (index, _) in found.items():
            if index == len(self._runs[name]) - 1:
                del self._runs[name]
            else:
                del self._runs[name][: max(0, index - 2)]
        changed = {n: look for n, (_, look) in found.items() if look != self.meant.get(n, "")}
        self.meant.update(changed)
        return changed

    def _meaning(self, name: str, index: int, now: float) -> Look | Open:
        runs, signal = self._runs[name], name in self._signals
        (since, look), last = runs[index], index == len(runs) - 1
        before = runs[index - 1][1] if index else _UNSEEN
        until, after = (now, None) if last else runs[index + 1]
        if look == _UNSEEN:
            return Open.BETWEEN
        if until - since > (_TORN if look is None else self._brief):
            return None if look == OFF or str(look).startswith(HALF) else look
        if look is None:
            return Open.WAIT if last else Open.BETWEEN
        if any(look in pair for pair in self._flashes.get(name, ())):
            pairs = self._flashes[name]
            return Open.WAIT if last else pairs.get(frozenset((look, after)), Open.BETWEEN)
        was_flashing = str(self.meant.get(name)).startswith("flashing")
        greyed = signal and self._dark_is_grey and look == GREY
        dark = look == OFF or (greyed and (before == "white" or was_flashing))
        if not (dark or (signal and (look == "white" or before == OFF))):
            return look
        if last:
            return Open.WAIT
        if not dark:
            return self._lit(look, (before, after))
        if after in (None, _UNSEEN) or before not in (after, _UNSEEN):
            return Open.BETWEEN
        return f"flashing-{after}" if signal else after

    def _lit(self, look: str, beside: Iterable[Look]) -> str | Open:
        """Of a signal that had this colour for no longer than a flash."""
        dark = {OFF, GREY} if self._dark_is_grey else {OFF}
        return Open.BETWEEN if dark.isdisjoint(beside) or look == GREY else f"flashing-{look}"
