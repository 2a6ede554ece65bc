"""The attempts of one acceptance: who made each and why, what it found, and what changed since."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from bench.base.errors import InputError, Problem
from bench.base.language import _, plural
from bench.base.verdicts import Verdict
from bench.config.protocol import DETAILS, Details, details_in
from bench.record.reading import Run
from bench.record.results import SUMMARY_KINDS, ScenarioResult
from bench.reports.failures import failures_of, of_finding
from bench.reports.nonconformities import Nonconformity, nonconformities


class Playing(NamedTuple):
    attempt: int
    verdict: Verdict
    other_steps: bool
    """Than when it was first played."""


@dataclass
class Attempt:
    number: int
    run: Run
    details: Details
    counts: Counter[Verdict] = field(default_factory=Counter)
    """Of the scenarios that it was to play."""
    found: list[Nonconformity] = field(default_factory=list)
    standing: int = 0
    """How many of its passes have not been played again."""

    @property
    def reason(self) -> str:
        return str((self.run.heading.get("retest") or {}).get("reason", ""))

    @property
    def build(self) -> str:
        """What was made different in the virtual unit."""
        return ", ".join(filter(None, (*self.run.defects, self.run.heading.get("unit_station"))))

    @property
    def software(self) -> str:
        return f"{self.details.software} ({self.build})".removesuffix(" ()").strip()

    @property
    def table(self) -> str:
        """Its revision, and a hash of the stations as they were read."""
        hashes = " ".join(digest[:8] for digest in self.run.station_hashes.values())
        return f"{self.details.revision} ({hashes})" if self.details.revision else hashes


def details_of(run: Run) -> Details:
    return as_recorded(run, details_in(run.folder), run.folder / DETAILS)


def as_recorded(run: Run, details: Details, file: Path) -> Details:
    """What was stated when the run began is in its record, and no file overrules that."""
    recorded = str(run.heading.get("software") or "")
    if recorded and details.software not in ("", recorded) and not run.unsound:
        message = f"software is {details.software}, but the run was made with --software {recorded}"
        raise InputError(Problem(str(file), None, message, "Leave it empty here."))
    return details.model_copy(update={"software": recorded or details.software})


class History:
    """Of a run that is no retest, it has one attempt and nothing more."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self.attempts = [Attempt(n, a, details_of(a)) for n, a in enumerate(run.attempts, 1)]
        self.playings: dict[int, list[Playing]] = {}
        """By scenario."""
        self._steps: dict[tuple[int, int], int] = {}
        """A hash, by scenario and attempt."""
        for attempt in self.attempts if run.earlier else ():
            self._read(attempt)
        for playings in self.playings.values():
            self.attempts[playings[-1].attempt - 1].standing += playings[-1].verdict == "pass"

    def _read(self, attempt: Attempt) -> None:
        run, failures = attempt.run, []
        for entry in (entry for entry in run.plan if run.attempt_of(entry["index"]) is run):
            result = run.result(entry, run.events(entry["index"], SUMMARY_KINDS))
            attempt.counts[result.verdict] += 1
            failures.append(failures_of(result))
            playing = Playing(attempt.number, result.verdict, self._differs(result, attempt.number))
            self.playings.setdefault(result.index, []).append(playing)
        failures += [[of_finding(finding, None)] for finding in run.findings]
        attempt.found = nonconformities(failures)

    def _differs(self, result: ScenarioResult, attempt: int) -> bool:
        if not result.steps:
            return False
        known = (self._steps.get((result.index, number)) for number in range(1, attempt))
        first = next(filter(None, known), None)
        own = self._steps[result.index, attempt] = hash(tuple(s["text"] for s in result.steps))
        return first not in (None, own)

    @property
    def is_retest(self) -> bool:
        return len(self.attempts) > 1

    @property
    def details(self) -> Details:
        return self.attempts[-1].details

    @cached_property
    def retested(self) -> dict[int, list[Playing]]:
        """The scenarios that did not pass at some attempt before their last."""
        return {
            index: own
            for index, own in self.playings.items()
            if any(playing.verdict != "pass" for playing in own[:-1])
        }

    def _made_to_pass(self, index: int, since: int) -> bool:
        """Its steps have changed since that attempt, and not by being generated anew."""
        own = self.playings[index]
        before, now = (
            self.attempts[n - 1].run.generated_for(index) for n in (since, own[-1].attempt)
        )
        regenerated = before != now and index in self._run.attempt_of(index).origins
        edited = self._steps[index, since] != self._steps.get((index, own[-1].attempt))
        return edited and own[-1].verdict == "pass" and not regenerated

    @property
    def dodged(self) -> list[int]:
        """Scenarios that found a danger, and that pass only with other steps."""
        found = (
            failure.scenario
            for attempt in self.attempts[:-1]
            for entry in attempt.found
            for failure in (*entry.own, *entry.following)
            if failure.is_safety
            and failure.scenario is not None
            and self._made_to_pass(failure.scenario, attempt.number)
        )
        return sorted({*found})

    @cached_property
    def edited(self) -> list[int]:
        """Scenarios that did not pass, and were then played with other steps."""
        return [i for i, own in self.retested.items() if own[-1].other_steps]

    @property
    def unexplained(self) -> list[int]:
        """Scenarios that failed and then passed, though no change and no reason was stated."""
        found = []
        for index, own in self.retested.items():
            failed = [each.attempt for each in own if each.verdict == "fail"]
            if failed and own[-1].verdict == "pass" and index not in self.edited:
                since = self.attempts[failed[-1] : own[-1].attempt]
                changed = self.changes(self.attempts[failed[-1] - 1], since[-1])
                found += [index] * (not changed and not any(each.reason for each in since))
        return found

    def changes(self, attempt: Attempt, last: Attempt | None = None) -> list[str]:
        """What has changed between that attempt and a later one, by default the last."""
        last, changed = last or self.attempts[-1], []
        if attempt.run.station_hashes != last.run.station_hashes:
            changed.append(_("the tables {old}, now {new}", old=attempt.table, new=last.table))
        stated = all(each.details.software for each in (attempt, last))
        if attempt.build != last.build or (stated and attempt.software != last.software):
            old, new = (each.software or _("not stated") for each in (attempt, last))
            changed.append(_("the software {old}, now {new}", old=old, new=new))
        serials = attempt.details.serial, last.details.serial
        if all(serials) and serials[0] != serials[1]:
            changed.append(_("the unit {old}, now {new}", old=serials[0], new=serials[1]))
        return changed

    def is_earlier_version(self, index: int) -> bool:
        own = self.playings.get(index)
        return bool(own and self.changes(self.attempts[own[-1].attempt - 1]))

    @property
    def earlier_passes(self) -> int:
        """How many are as of an earlier version."""
        return sum(attempt.standing for attempt in self.attempts if self.changes(attempt))

    def versions(self) -> Iterator[str]:
        """A line for each attempt whose passes may not hold for the unit as it is now."""
        last = self.attempts[-1]
        for attempt in (attempt for attempt in self.attempts[:-1] if attempt.standing):
            if changes := self.changes(attempt):
                yield plural(
                    "{n} pass of attempt {number} is as of an earlier version: {changes}.",
                    "{n} passes of attempt {number} are as of an earlier version: {changes}.",
                    attempt.standing,
                    number=attempt.number,
                    changes="; ".join(changes),
                )
            if not (last.run.virtual or (attempt.details.software and last.details.software)):
                yield _(
                    "The software version is not stated for both attempt {number} and the last, "
                    "so the earlier passes may be of another.",
                    number=attempt.number,
                )

    def offer(self) -> str:
        """What to do about that."""
        run, folder = self._run, self._run.folder
        if run.outdated:
            entry, again = run.plan[run.outdated[0]], "Generate the tests again, and run them"
            if run.station_hash(entry["index"]) in run.station_hashes.values():
                return f"{again}: the station has changed since they were generated."
            old = run.attempt_of(entry["index"]).station_folder(entry["station"]) or "OLD_STATION"
            return (
                f"Test the alteration: `generate STATION --since {old} --out DIR`, then "
                f"`run DIR --retest {folder}`. Or {again.lower()} with `--retest {folder} --all`."
            )
        return (
            f"To play all on this version: `{run.heading.get('command')} --retest {folder} --all`. "
            "If only the station's data changed, `generate STATION --since OLD` tests that."
        )

    def outcome(self, entry: Nonconformity, attempt: Attempt) -> str:
        """What became of a nonconformity that an earlier attempt found."""
        left = [finding["after"] for finding in attempt.run.findings] if not entry.scenarios else []
        lasts = [self.playings[i][-1] for i in (*entry.scenarios, *left) if i in self.playings]
        if not lasts or any(p.verdict != "pass" or p.attempt == attempt.number for p in lasts):
            return _("open")
        number = max(playing.attempt for playing in lasts)
        if any(playing.other_steps for playing in lasts):
            return _("passed in attempt {number}, but with other steps", number=number)
        return _("passed in attempt {number}", number=number)

    def as_json(self) -> list[dict[str, Any]]:
        return [
            {
                "attempt": attempt.number,
                **{name: attempt.run.heading.get(name) for name in ("started", "tester")},
                "reason": attempt.reason,
                "software": attempt.run.heading.get("software"),
                "stations": attempt.run.station_hashes,
                "counts": dict(attempt.counts),
                "nonconformities": [entry.as_json() for entry in attempt.found],
            }
            for attempt in (self.attempts if self.is_retest else ())
        ]
