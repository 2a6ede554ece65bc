"""Reading a run back from events.jsonl, one scenario at a time, even if it was killed."""

import contextlib
import hashlib
import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import orjson

from bench.base.errors import InputError, Problem
from bench.base.language import said
from bench.base.verdicts import Verdict, worst
from bench.record.log import EVENTS, FORMAT
from bench.record.results import SUMMARY_KINDS, Event, ScenarioResult
from bench.record.stations import station_from_json, station_hash

LONGEST_LINE = 64 * 2**20
EARLIER = "earlier"
"""In a retest's folder: the attempts before it, numbered from 1."""
_RUN_KINDS = (
    "run",
    "resume",
    "station",
    "virtual",
    "found",
    "correction",
    "finding",
    "scenario",
    "verdict",
    "quality",
    "left",
    "end",
)


def _starts(kinds: tuple[str, ...]) -> tuple[bytes, ...]:
    return tuple(b'{"kind":"%s",' % kind.encode() for kind in kinds)


class Run:
    """What is known of a whole run. Scenarios stay on disk until they are asked for.

    A retest stands for the whole acceptance: a scenario that it did not play has the result of
    the last attempt that did.
    """

    def __init__(self, folder: Path, earlier: Sequence["Run"] | None = None) -> None:
        self.folder = folder.parent if folder.name == EVENTS else folder
        self.path = self.folder / EVENTS
        self.heading: Event = {}
        """The `run` event."""
        self.resumes: list[Event] = []
        self.stations: dict[str, Any] = {}
        """Each station's data, by the name that scenarios give."""
        self.quality: dict[str, float] = {}
        self.warnings: list[str] = []
        """What was left unsafe at the end."""
        self.found: list[str] = []
        """What was amiss when the bench took the unit over."""
        self.corrections: list[Event] = []
        """Each answer that a person took back, also in attempts that were played again."""
        self.findings: list[Event] = []
        """Failures after the last scenario, while the unit was being left safe."""
        self.ending: Event | None = None
        self.damaged: list[int] = []
        """Lines that cannot be read, other than one torn by a kill."""
        self.edited = False
        """It is not as it was when the run ended."""
        self.seal = ""
        """The SHA-256 of its lines, without their line ends."""
        self.origins: dict[int, Event] = {}
        """The generated suite of each scenario that it played, and that is of one."""
        self.earlier: list[Run] = []
        self._lost = ""
        self._carried: frozenset[int] = frozenset()
        self._said_virtual = False
        self._said_defects: dict[str, None] = {}
        self._spans: dict[int, tuple[int, int]] = {}
        try:
            self._scan()
            self._find_earlier(earlier)
        except OSError as error:
            message = f"there is no run to read here ({error.strerror})"
            remedy = f"Name a run's folder, which holds {EVENTS}."
            raise InputError(Problem(str(folder), None, message, remedy)) from None
        except (KeyError, TypeError, AttributeError):
            raise self._not_a_record() from None

    @property
    def plan(self) -> list[Event]:
        """The `index`, `name`, `file` and `station` of each scenario that was to run."""
        planned: list[Event] = self.heading["plan"]
        known = {entry["index"] for entry in planned}
        return [*planned, *({"index": i, "name": ""} for i in self._spans if i not in known)]

    @property
    def attempts(self) -> list["Run"]:
        return [*self.earlier, self]

    def attempt_of(self, index: int) -> "Run":
        """The last that was to play this scenario."""
        return self.earlier[-1].attempt_of(index) if index in self._carried else self

    @cached_property
    def station_hashes(self) -> dict[str, str]:
        hashes = dict.fromkeys(self.stations, "")
        for name, data in self.stations.items():
            with contextlib.suppress(ValueError):
                hashes[name] = station_hash(station_from_json(data))
        return hashes

    def station_hash(self, index: int) -> str:
        """Of the station by which this scenario was last judged."""
        name = self.heading["plan"][index].get("station", "")
        return self.attempt_of(index).station_hashes.get(name, "")

    def station_folder(self, name: str) -> Path | None:
        """The copy of that station's files."""
        place = (self.heading.get("station_folders") or {}).get(name)
        return self.folder / place if place else None

    def generated_for(self, index: int) -> str:
        """The hash of that station; for a scenario written by hand, of the one that judged it."""
        origin = self.attempt_of(index).origins.get(index, {})
        return str(origin.get("station") or self.station_hash(index))

    @cached_property
    def outdated(self) -> list[int]:
        """Scenarios judged by, or generated for, a station whose alteration has no whole test."""
        if not (self._carried or self.origins):
            return []
        settled = {*self.station_hashes.values()}
        for attempt in self.attempts[::-1]:
            settled |= attempt._altered_from(settled)
        indices = (entry["index"] for entry in self.heading["plan"])
        return [i for i in indices if not {self.station_hash(i), self.generated_for(i)} <= settled]

    def _altered_from(self, settled: set[str]) -> set[str]:
        """The stations whose alteration to one of these was tested, as far as the link allows."""
        places: dict[tuple[str, str, int], set[int]] = {}
        for entry in self.heading["plan"]:
            origin = self.attempt_of(entry["index"]).origins.get(entry["index"], {})
            if origin.get("was") and origin["station"] == self.station_hash(entry["index"]):
                key = origin["was"], origin["station"], origin["of"]
                places.setdefault(key, set()).add(origin["place"])
        for entry in self.heading["left_out"]:
            if (origin := entry.get("suite")) and entry["reason"].startswith("needs"):
                key = origin.get("was"), origin["station"], origin["of"]
                places.get(key, set()).add(origin["place"])
        return {was for (was, now, of), own in places.items() if now in settled and len(own) == of}

    @property
    def virtual(self) -> bool:
        """Any of it ran on the virtual unit: by the bench's word, a rig file's or the unit's."""
        heading = self.heading
        starts = (heading, *self.resumes, *(heading.get("workers") or {}).values())
        marked = any((start.get("rig") or {}).get("virtual") for start in starts)
        before = bool(self.earlier) and self.earlier[-1].virtual
        return heading["unit"] != "external" or marked or self._said_virtual or before

    @property
    def defects(self) -> list[str]:
        """Those planted in the virtual unit, by this run or by whoever served it."""
        return list(dict.fromkeys([*(self.heading.get("defects") or ()), *self._said_defects]))

    @property
    def outside_logic(self) -> bool:
        """It ran on someone's logic in simulated time, and so on no physical unit."""
        link = (self.heading.get("rig") or {}).get("link") or {}
        return link.get("kind") == "stepped" and not self.virtual

    @property
    def tested(self) -> str:
        """What the verdicts are about, in a few words."""
        if self.outside_logic:
            return said("external logic")
        return said("virtual unit") if self.virtual else said("external unit")

    @property
    def unsound(self) -> str:
        """Why the record cannot be relied on, if so."""
        if self.damaged:
            return said(f"{EVENTS} is damaged at line {self.damaged[0]}")
        return said(f"{EVENTS} was changed after the run") if self.edited else self._lost

    @property
    def trouble(self) -> str:
        """Why the run as a whole is in error, if it is."""
        if self.ending is None and not self.unsound:
            return said("the run was killed, or is still going on")
        return self.unsound or str((self.ending or {})["error"])

    @property
    def doubt(self) -> str:
        """Why it cannot pass, even if every scenario has."""
        if self.outdated:
            count = len(self.outdated)
            return f"{count} results are for another station, whose alteration is not tested"
        return next(iter(self.loading("unread")), "")

    def loading(self, key: str) -> list[str]:
        """The `unread` content, the `warnings` or the `account` of the files that it was given."""
        starts = (self.heading, *self.resumes)
        return list(
            dict.fromkeys(
                str(line) for start in starts for line in (start.get("loading") or {}).get(key, ())
            )
        )

    def done(self) -> set[int]:
        """The scenarios that have a verdict on the unit, and need not run again."""
        results = (result for result in self.results() if self.span(result.index))
        return {result.index for result in results if result.verdict != "error"}

    def verdict(self, verdicts: list[Verdict]) -> Verdict:
        """Of the run, given those of its scenarios."""
        own: list[Verdict] = ["error"] if self.trouble else [] if verdicts else ["inconclusive"]
        own += ["inconclusive"] if self.doubt else []
        return "fail" if self.findings else worst([*verdicts, *own])

    def span(self, index: int) -> tuple[int, int] | None:
        """Where a scenario's last playing lies in the file of `attempt_of`, in bytes."""
        return self.attempt_of(index)._spans.get(index)

    def events(self, index: int, kinds: tuple[str, ...] | None = None) -> Iterator[Event]:
        """A scenario's events, from its last playing."""
        start, end = self.span(index) or (0, 0)
        wanted = _starts(kinds) if kinds else b"{"
        with self.attempt_of(index).path.open("rb") as file:
            file.seek(start)
            while start < end and (line := file.readline(LONGEST_LINE)):
                start += len(line)
                if line.startswith(wanted) and (event := _parse(line)):
                    yield event

    def results(self) -> Iterator[ScenarioResult]:
        """Every scenario that was to run, in order."""
        for entry in self.plan:
            yield self.result(entry, self.events(entry["index"], SUMMARY_KINDS))

    def result(self, entry: Event, events: Iterable[Event]) -> ScenarioResult:
        """Of an entry of the plan, from its events of `SUMMARY_KINDS`."""
        if (attempt := self.attempt_of(entry["index"])) is not self:
            return attempt.result(entry, events)
        result = ScenarioResult.planned(entry)
        if entry["index"] not in self._spans:
            result.verdict = "error" if self.trouble else "inconclusive"
            result.message = said(
                f"not run: {self.trouble or said('the run stopped at a failure')}"
            )
            return result
        try:
            return ScenarioResult.of(events)
        except (KeyError, IndexError, TypeError):
            result.message = said("its record is damaged")
            return result

    def _scan(self) -> None:
        starts = _starts(_RUN_KINDS)
        offset, torn, seal = 0, 0, hashlib.sha256()
        current: int | None = None
        with self.path.open("rb") as file:
            for number, line in enumerate(iter(partial(file.readline, LONGEST_LINE + 1), b""), 1):
                if len(line) > LONGEST_LINE:
                    message = f"this line is longer than {LONGEST_LINE // 2**20} MB, so is no event"
                    remedy = "Restore the record from a copy."
                    raise InputError(Problem(str(self.path), number, message, remedy))
                here, offset = offset, offset + len(line)
                if line.isspace():
                    continue
                event = _parse(line) if line.startswith(starts) else None
                if number == 1:
                    self._begin(event)
                if event and "seal" in event and event["seal"] != seal.hexdigest():
                    self.edited = True
                elif self.ending and "seal" in self.ending and line.rstrip().endswith(b"}"):
                    self.edited |= not (event and event["kind"] == "resume")
                seal.update(line.rstrip(b"\r\n"))
                if torn and not (event and event["kind"] == "resume"):
                    self.damaged.append(torn)
                whole = event or (not line.startswith(starts) and line.rstrip().endswith(b"}"))
                torn = 0 if whole else number
                if event:
                    current = self._take(event, here, current)
                if current is not None:
                    self._spans[current] = (self._spans[current][0], offset)
                    if event and event["kind"] == "verdict":
                        current = None
        if not self.heading:
            raise self._not_a_record()
        self.seal = seal.hexdigest()

    def _find_earlier(self, known: Sequence["Run"] | None) -> None:
        """Without each of them whole, no result is taken over."""
        retest = self.heading.get("retest") or {"earlier": (), "carried": ()}
        own, parent = self.folder / EARLIER, self.folder.resolve().parent
        home = parent if parent.name == EARLIER and not own.exists() else own
        found = list(known or ())
        for number, seal in enumerate(retest["earlier"], 1):
            with contextlib.suppress(InputError):
                if known is None:
                    found.append(Run(home / str(number), found))
            if len(found) < number or found[number - 1].seal != seal:
                self._lost = said(f"the record of attempt {number} is missing, or was changed")
                return
        self.earlier = found[: len(retest["earlier"])]
        self._carried = frozenset(retest["carried"] if self.earlier else ())

    def _begin(self, event: Event | None) -> None:
        if not event or event["kind"] != "run" or not isinstance(event["plan"], list):
            raise self._not_a_record()
        if event["format"] > FORMAT:
            message = f"format {event['format']} is newer than this bench, which reads {FORMAT}"
            raise InputError(Problem(str(self.path), 1, message, "Upgrade k2002-bench."))
        self.heading = event

    def _take(self, event: Event, offset: int, current: int | None) -> int | None:
        """Returns the scenario that the record is now in."""
        kind = event["kind"]
        if kind == "scenario":
            self._spans[event["index"]] = (offset, offset)
            if "suite" in event:
                self.origins[event["index"]] = event["suite"]
            return int(event["index"])
        if kind == "station":
            self.stations[event["name"]] = event["data"]
        elif kind == "virtual":
            self._said_virtual = True
            self._said_defects.update(dict.fromkeys(event["defects"]))
        elif kind == "found":
            self.found.append(event["warning"])
        elif kind == "correction":
            answer = {
                name: event[name] for name in ("question", "first", "then", "asked_again", "by")
            }
            self.corrections.append({"scenario": current, **answer})
        elif kind == "finding":
            if current is None and event["verdict"] == "fail" and "unit" in event:
                last = max(self._spans, key=self._spans.__getitem__, default=None)
                self.findings.append({**event, "after": last})
        elif kind == "quality":
            for name, value in event["values"].items():
                so_far = self.quality.get(name, 0)
                self.quality[name] = max(so_far, value) if name.endswith("(s)") else so_far + value
        elif kind == "left":
            self.warnings += [text for text in event["warnings"] if text not in self.warnings]
        elif kind in ("resume", "end"):
            self.ending = event if kind == "end" else None
            if kind == "resume":
                self.resumes.append(event)
                self.warnings = []
            return None
        return current

    def _not_a_record(self) -> InputError:
        message = "this is not the record of a run, or its start is damaged"
        return InputError(Problem(str(self.path), 1, message, "Restore it from a copy."))


def loads(data: bytes) -> Any:
    try:
        return orjson.loads(data)
    except orjson.JSONDecodeError:
        # It takes no infinity, and no half of a character.
        return json.loads(data)


def _parse(line: bytes) -> Event | None:
    try:
        event: Event = loads(line)
    except (ValueError, RecursionError):
        return None
    return event
