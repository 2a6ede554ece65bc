"""What changed between two runs: verdicts, and measured times whose brackets lie apart."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import PureWindowsPath
from typing import Any, NamedTuple

from bench.base.timing import Bracket
from bench.base.verdicts import Verdict
from bench.record.reading import Run
from bench.record.results import ScenarioResult
from bench.reports.facts import settings
from bench.reports.scenarios import each_scenario

FORMAT = 1
_SETTINGS = ("unit", "clock", "tool", "seed", "defects", "unit_station", "rig")

Key = tuple[str, str, int]
"""A scenario's station and name, and how many with both came before it."""


class Step(NamedTuple):
    text: str
    verdict: Verdict
    measured: Bracket | None


class Kept(NamedTuple):
    """What is compared of a scenario."""

    verdict: Verdict
    steps: list[Step]
    reasons: list[str]


class TimeChange(NamedTuple):
    step: int
    """Counted from 1, in the second run."""
    text: str
    before: Bracket
    after: Bracket

    def __str__(self) -> str:
        slower = self.after.earliest > self.before.latest
        first, second = (self.before, self.after) if slower else (self.after, self.before)
        by = (
            f"{'slower' if slower else 'faster'} by at least {second.earliest - first.latest:.3f} s"
        )
        return f"step {self.step}, {self.text}: {self.before} -> {self.after}, {by}"


@dataclass
class Change:
    station: str
    name: str
    before: Verdict | None
    """None if it was not in that run."""
    after: Verdict | None
    edited: bool = False
    """Its steps are not the same in both."""
    reasons: list[str] = field(default_factory=list)
    """Why it does not pass in the second run, if its verdict or a step's has changed."""
    times: list[TimeChange] = field(default_factory=list)


@dataclass
class Comparison:
    conditions: list[tuple[str, str, str]]
    """Each setting or file that differs, as it was and as it is. No change by themselves."""
    verdicts: tuple[Verdict, Verdict]
    changes: list[Change]
    same: int

    @property
    def differs(self) -> bool:
        return bool(self.changes) or self.verdicts[0] != self.verdicts[1]

    def lines(self) -> Iterator[str]:
        yield from (f"{name}: {before} -> {after}" for name, before, after in self.conditions)
        if self.conditions:
            yield ""
        for change in self.changes:
            before, after = ((v or "absent").upper() for v in (change.before, change.after))
            edited = "; its steps were edited" if change.edited else ""
            verdicts = before if before == after else f"{before} -> {after}"
            yield f"{verdicts}  {change.name}  ({change.station}{edited})"
            yield from (f"      {line}" for line in (*change.reasons, *map(str, change.times)))
        if self.changes:
            yield ""
        before, after = (verdict.upper() for verdict in self.verdicts)
        run = f"is {after} in both" if before == after else f"went from {before} to {after}"
        yield f"{len(self.changes)} changed, {self.same} the same; the run {run}."

    def as_json(self) -> dict[str, Any]:
        def time(change: TimeChange) -> dict[str, Any]:
            brackets = {"before": change.before._asdict(), "after": change.after._asdict()}
            return {**change._asdict(), **brackets}

        return {
            "format": FORMAT,
            "before": self.verdicts[0],
            "after": self.verdicts[1],
            "conditions": [{"name": n, "before": b, "after": a} for n, b, a in self.conditions],
            "changes": [{**vars(c), "times": [*map(time, c.times)]} for c in self.changes],
            "same": self.same,
        }


def compare(first: Run, second: Run) -> Comparison:
    """Scenarios are matched by station and name, so that their files may have moved."""
    before = dict(_scenarios(first))
    old_verdicts = list({kept.verdict for kept in before.values()})
    new_verdicts: set[Verdict] = set()
    changes, same = [], 0
    for key, new in _scenarios(second):
        new_verdicts.add(new.verdict)
        if change := _change(key, before.pop(key, None), new):
            changes.append(change)
        else:
            same += 1
    changes += [Change(*key[:2], old.verdict, None) for key, old in before.items()]
    changes.sort(key=lambda change: (change.before == change.after, change.before != "pass"))
    verdicts = first.verdict(old_verdicts), second.verdict(list(new_verdicts))
    return Comparison(list(_conditions(first, second)), verdicts, changes, same)


def _scenarios(run: Run) -> Iterator[tuple[Key, Kept]]:
    seen: Counter[tuple[str, str]] = Counter()
    for played in each_scenario(run, ()):
        result = played.result
        named = (result.station, result.name)
        yield (*named, seen[named]), Kept(result.verdict, _steps(result), result.reasons())
        seen[named] += 1


def _steps(result: ScenarioResult) -> list[Step]:
    return [
        Step(s["text"], s["verdict"], Bracket(**s["measured"]) if "measured" in s else None)
        for s in result.steps
    ]


def _change(key: Key, old: Kept | None, new: Kept) -> Change | None:
    if old is None:
        return Change(*key[:2], None, new.verdict, reasons=new.reasons)
    texts = [step.text for step in old.steps], [step.text for step in new.steps]
    # A scenario that did not run has no steps on record.
    edited = all(texts) and texts[0] != texts[1]
    change = Change(*key[:2], old.verdict, new.verdict, edited)
    judged_anew = old.verdict != new.verdict
    for i, j, size in SequenceMatcher(None, *texts, autojunk=False).get_matching_blocks():
        for offset in range(size):
            was, now = old.steps[i + offset], new.steps[j + offset]
            judged_anew |= was.verdict != now.verdict
            if was.measured and now.measured and _apart(was.measured, now.measured):
                change.times.append(
                    TimeChange(j + offset + 1, now.text, was.measured, now.measured)
                )
    change.reasons = new.reasons if judged_anew else []
    return change if judged_anew or edited or change.times else None


def _apart(one: Bracket, other: Bracket) -> bool:
    """No true time lies in both."""
    return one.latest < other.earliest or other.latest < one.earliest


def _conditions(first: Run, second: Run) -> Iterator[tuple[str, str, str]]:
    before, after = _described(first), _described(second)
    for name in {**before, **after}:
        if before.get(name) != after.get(name):
            yield name, before.get(name, "none"), after.get(name, "none")


def _described(run: Run) -> dict[str, str]:
    values = {name: run.heading.get(name) for name in _SETTINGS}
    rig = values.pop("rig") or {}
    values["defects"] = ", ".join(run.defects)
    values["unit"] = run.tested.removesuffix(" unit")
    for name, value in rig.items():
        parts = settings(value) if isinstance(value, dict) else settings({name: value})
        values.update({f"rig {name} {k}" if k != name else f"rig {k}": v for k, v in parts})
    played = {entry.get("file") for entry in run.plan}
    digests: dict[str, list[str]] = defaultdict(list)
    for path, digest in run.heading.get("files", {}).items():
        if path not in played:
            digests[PureWindowsPath(path).name].append(digest[:12])
    values.update({f"SHA-256 of {name}": " ".join(sorted(d)) for name, d in digests.items()})
    return dict(settings({**values, "incomplete": run.trouble}))
