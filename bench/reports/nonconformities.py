"""Failures with one cause as one entry.

The cause is inside the unit, so it is inferred. Failures of one requirement are one entry. They
join an earlier entry if that explains every one of them, and an entry lists all that it holds.
"""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from bench.base.language import said
from bench.base.requirements import CLASSES, REQUIREMENTS, Class
from bench.reports.failures import Failure

_MOST_CASES = 30
_SHORT = 3
_RANK = {name: rank for rank, name in enumerate(REQUIREMENTS)}
_BASIC = ("command-known", "point-throws", "route-sets")
"""What cannot do that much fails whatever else is asked of it."""


@dataclass(eq=False)
class Nonconformity:
    own: list[Failure]
    """Of its requirement. The first speaks for it."""
    following: list[Failure] = field(default_factory=list)
    """Those that it is taken to have brought about."""

    @property
    def kind(self) -> Class:
        return self.own[0].requirement.kind

    @property
    def requirement(self) -> str:
        return self.own[0].requirement.name

    @property
    def misleading(self) -> bool:
        return any(failure.misleading for failure in (*self.own, *self.following))

    @property
    def settings(self) -> list[str]:
        """No setting explains a danger by another failure that came with it."""
        told = self.own[:1] if self.kind == "safety" else (*self.own, *self.following)
        return list(dict.fromkeys(name for failure in told for name in failure.settings))

    @property
    def text(self) -> str:
        marked = said(" The screen was misleading.") if self.misleading else ""
        return f"{self.own[0].text}.{marked}{self._advice()}".removesuffix(".")

    def _advice(self) -> str:
        if not self.settings:
            return ""
        named = " or ".join(f"`{name}`" for name in self.settings)
        if self.kind == "safety":
            return said(
                f" Only if the approved documents allow that, say so by {named} in `practice`."
            )
        return said(f" If the unit is meant to differ so, {named} in `practice` may explain it.")

    @property
    def scenarios(self) -> list[int]:
        found = {failure.scenario for failure in (*self.own, *self.following)}
        return sorted(index for index in found if index is not None)

    @property
    def cases(self) -> list[Failure]:
        """Its other failures, each worded once: first one for each requirement that it holds."""
        first = self.own[0]
        texts = {f.text: f for f in (*self.own, *self.following)[::-1] if f.text != first.text}
        ordered = list(texts.values())[::-1]
        kinds = {f.requirement.name: f for f in ordered[::-1]}
        leading = [f for f in ordered if f is kinds[f.requirement.name]]
        return [*leading, *(f for f in ordered if f is not kinds[f.requirement.name])]

    def as_json(self) -> dict[str, Any]:
        cases = self.cases
        return {
            "class": self.kind,
            "requirement": self.requirement,
            "about": list(self.own[0].about),
            "text": self.text,
            "scenarios": self.scenarios,
            "settings": self.settings,
            "misleading": self.misleading,
            "also": [
                {"requirement": f.requirement.name, "about": list(f.about), "text": f.text}
                for f in cases[:_MOST_CASES]
            ],
            "more": len(cases[_MOST_CASES:]),
        }


def nonconformities(by_scenario: Iterable[list[Failure]]) -> list[Nonconformity]:
    """Safety first. Each list is one scenario's, as `failures_of` gives it."""
    groups: dict[Hashable, Nonconformity] = {}
    for failures in by_scenario:
        danger = failures[0] if failures and failures[0].is_safety else None
        for failure in failures:
            if danger and failure is not danger and _follows(failure, danger):
                groups[_key(danger)].following.append(failure)
            else:
                groups.setdefault(_key(failure), Nonconformity([])).own.append(failure)
    entries: list[_Entry] = []
    for group in sorted(groups.values(), key=lambda group: _RANK[group.requirement]):
        causes = [next((e for e in entries if e.explains(f)), None) for f in group.own]
        if all(causes):
            for cause, failure in zip(filter(None, causes), group.own, strict=True):
                cause.take(failure)
            next(filter(None, causes)).whole.following += group.following
        else:
            entries.append(_Entry(group))
    return _shortened([entry.whole for entry in entries])


def _shortened(entries: list[Nonconformity]) -> list[Nonconformity]:
    """While the list is long, the least failure of things that a worse one names goes under it."""
    for entry in entries[:0:-1]:
        if len(entries) <= _SHORT or entry.kind == "safety":
            break
        for earlier in entries[: entries.index(entry)]:
            named = {
                name for failure in (*earlier.own, *earlier.following) for name in failure.about
            }
            if entry.requirement not in CLASSES and all(named & {*f.about} for f in entry.own):
                earlier.following += [*entry.own, *entry.following]
                entries.remove(entry)
                break
    return entries


def _follows(failure: Failure, danger: Failure) -> bool:
    return failure.time >= danger.time or failure.is_last_step


def _key(failure: Failure) -> Hashable:
    """Steps that state no more than a class have nothing in common by that."""
    name = failure.requirement.name
    return (name, failure.about or failure.text) if name in CLASSES else name


def _marks(failure: Failure) -> Iterator[Hashable]:
    """What it would share with another failure of the same cause."""
    yield from (frozenset((failure.about[0], other)) for other in failure.about[1:])
    if failure.state:
        yield failure.about[0], failure.state


class _Entry:
    def __init__(self, whole: Nonconformity) -> None:
        self.whole = whole
        self._marks = {mark for failure in whole.own for mark in _marks(failure)}
        self._since: dict[int | None, float] = {}
        for failure in whole.own[::-1]:
            self._since[failure.scenario] = failure.time
        names = [set(failure.about) for failure in whole.own]
        self._names = set.union(*names) if whole.requirement in _BASIC else set.intersection(*names)
        """What has failed in every one of its cases."""

    def explains(self, failure: Failure) -> bool:
        if self.whole.kind != "safety" and failure.time >= self._since.get(
            failure.scenario, float("inf")
        ):
            return True
        shares = not self._marks.isdisjoint(_marks(failure))
        return shares or not self._names.isdisjoint(failure.about)

    def take(self, failure: Failure) -> None:
        self.whole.following.append(failure)
        self._marks.update(_marks(failure))
