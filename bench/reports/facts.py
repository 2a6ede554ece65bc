"""What the report says of the run as a whole: its settings, and the files it was made from."""

import hashlib
import ntpath
import posixpath
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from bench.base.language import _, plural
from bench.base.retelling import told
from bench.config.quantities import format_duration
from bench.record.reading import Run
from bench.record.sums import digest as digest_of
from bench.reports.summary import Summary
from bench.reports.words import started_text, unit_text
from field_sim.layout import Signal, Station
from field_sim.practice import Practice
from field_sim.relays import RELAYS

_TIMES = ("poll", "timeout", "max_reply_age", "keep_alive", "down_after", "within", "max_gap")


def settings(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each setting and its value, as a rig file has them."""
    for name, value in values.items():
        if isinstance(value, Mapping):
            text = ", ".join(" ".join(pair) for pair in settings(value))
        elif name in _TIMES and isinstance(value, int | float):
            text = format_duration(value)
        else:
            text = "" if value is None else str(value)
        if text:
            yield name, text


def practice(run: Run, station: Station) -> Iterator[tuple[str, str, bool]]:
    """Each setting of how the unit should behave, its value, and whether that is assumed."""
    stated = (run.heading.get("stated") or {}).get(station.name, ())
    defaults = {**asdict(Practice()), "relay_delay": Station.relay_delay}
    for name, value in {**asdict(station.practice), "relay_delay": station.relay_delay}.items():
        if isinstance(value, dict):
            text = ", ".join(f"{ours} is {theirs}" for ours, theirs in value.items())
        elif isinstance(value, bool):
            text = "yes" if value else "no"
        elif name in ("commands", "shows"):
            text = "all" if value == defaults[name] else ", ".join(value) or "none"
        elif name.endswith("_length"):
            text = f"{value:g} m"
        else:
            text = format_duration(value) if isinstance(value, int | float) else str(value)
        if text:
            yield name, text, value == defaults[name] and name not in stated


def of_elements(station: Station) -> Iterator[tuple[str, str]]:
    """The settings of crossings, lines and signals by which the unit is judged."""
    groups: tuple[tuple[Mapping[str, Any], tuple[str, ...]], ...] = (
        (station.crossings, ("warning_time", "barrier_time", "closes", "approach", "signal_delay")),
        (station.lines, ("answer_time", "lapse", "pulse", "grants")),
        (
            station.signals,
            ("automatic", "repeats", "speeds", "flashes", "without_white", "lamp_retry"),
        ),
    )
    for elements, keys in groups:
        for name, element in elements.items():
            usual = asdict(Signal(name, "main")) if isinstance(element, Signal) else {}
            own = {key: getattr(element, key) for key in keys}
            stated = ((k, _plain(v)) for k, v in own.items() if v not in (usual.get(k), ()))
            if text := _pairs(stated):
                yield name, text
    if station.announced_as:
        yield "announced_as", _plain(station.announced_as)


def _plain(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key}: {_plain(each)}" for key, each in value.items())
    if isinstance(value, tuple | list):
        return " ".join(map(str, value))
    return (
        format_duration(value)
        if isinstance(value, float)
        else "yes"
        if value is True
        else str(value)
    )


def _pairs(values: Iterable[tuple[str, str]]) -> str:
    return " · ".join(map(" ".join, values))


def of_run(
    run: Run, summary: Summary, stations: Mapping[str, Station]
) -> Iterator[tuple[str, str]]:
    """Each fact with its title, which is empty if it goes on from the one before."""
    heading, rig = run.heading, run.heading.get("rig") or {}
    yield _("Unit"), unit_text(run)
    yield _("Started"), started_text(heading)
    for resume in run.resumes:
        text = _("resumed {when}", when=started_text(resume))
        if resume.get("tool") != heading["tool"]:
            text += _(", with k2002-bench {version}", version=resume.get("tool"))
        if resume.get("rig") != rig:
            text += _(", on another rig: {rig}", rig=_pairs(settings(resume.get("rig") or {})))
        yield "", text
    took = clock(summary.duration)
    simulated = _("{time} of simulated time", time=took), _("{time} by the wall clock", time=took)
    yield _("Took"), simulated[heading["clock"] != "simulated"]
    tool = ", ".join(filter(None, (f"k2002-bench {heading['tool']}", heading.get("command"))))
    yield _("Tool"), _("{tool}, seed {seed}", tool=tool, seed=heading.get("seed") or 0)
    for title, part in ((_("Link"), rig.get("link")), (_("Operator"), rig.get("operator"))):
        own = dict(settings(part or {}))
        kind, dialect = told(own.pop("kind", "")), own.pop("dialect", "")
        if part:
            yield title, " · ".join(filter(None, (kind, _pairs(own.items()))))
        if dialect:
            yield _("Dialect"), told(dialect)
    for number, attempt in enumerate(run.earlier, 1):
        if (other := attempt.heading.get("rig") or {}) != rig:
            yield "", _("Attempt {number}: {text}", number=number, text=_pairs(settings(other)))
    quality = ((f"{told(name)}:", f"{value:.10g}") for name, value in run.quality.items())
    yield _("Link quality"), _pairs(quality) or _("not recorded")
    for number, line in enumerate(summary.suites):
        yield "" if number else _("Tests"), told(line)
    for name, station in stations.items():
        if stated := _pairs(
            (key, value) for key, value, usual in practice(run, station) if not usual
        ):
            yield _("Stated"), f"{name}: {stated}" if len(stations) > 1 else stated


def clock(seconds: float) -> str:
    """Such as `12.4 s`, `3 min 05 s` or `2 h 10 min`."""
    if seconds < 60:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest:02} s"
    return f"{minutes // 60} h {minutes % 60:02} min"


def assumed_relays(station: Station) -> list[str]:
    """The relays in its I/O table whose meaning no source gives."""
    roles = {(station.kinds.get(wire.owner, ""), wire.role) for wire in station.wires}
    known = ((role, RELAYS.get(kind, {}).get(role)) for kind, role in roles)
    return sorted({role for role, relay in known if relay and relay.standing != "published"})


@dataclass(frozen=True)
class Files:
    folder: str
    """What the paths of all the scenarios start with."""
    setup: list[tuple[str, str]]
    """Stations and rigs: the short path of each, and its SHA-256."""
    scenarios: list[tuple[str, str]]
    scenarios_digest: str
    """Of the scenario files' hashes, sorted, one a line."""
    record_digest: str
    long: Mapping[str, str]
    """The short form of each folder, by the way in which messages name it."""

    @classmethod
    def of(cls, run: Run) -> "Files":
        played = {_direct(str(entry.get("file"))) for entry in run.plan}
        given = dict(run.heading.get("files", {}))
        for entry in run.plan if run.earlier else ():
            attempt, file = run.attempt_of(entry["index"]), entry["file"]
            if digest := attempt.heading["files"].get(file):
                given.setdefault(file, digest)
        hashes = list(given.items())
        known = set(hashes)
        for resume in run.resumes:
            new = [pair for pair in resume.get("files", {}).items() if pair not in known]
            hashes += [(_("{path}, as resumed", path=p), digest) for p, digest in new if digest]
            known.update(new)
        hashes = [(_direct(path), digest) for path, digest in hashes]
        setup = [pair for pair in hashes if pair[0] not in played]
        scenarios = [pair for pair in hashes if pair[0] in played]
        folder = _shared_folder([path for path, _ in scenarios])
        short = _short_forms([path for path, _ in setup])
        listed = "".join(sorted(f"{digest}\n" for _, digest in scenarios))
        long = {
            _folder(path): _folder(short.get(_direct(path)) or _direct(path)[len(folder) :])
            for path in given
        }
        return cls(
            folder,
            [(short[path], digest) for path, digest in setup],
            [(path[len(folder) :], digest) for path, digest in scenarios],
            hashlib.sha256(listed.encode()).hexdigest(),
            digest_of(run.path),
            long,
        )

    def shortened(self, text: str) -> str:
        """A path, or a message that starts with one."""
        start = max(
            (folder for folder in self.long if text.startswith(folder)), key=len, default=""
        )
        return self.long[start] + text[len(start) :] if start else text

    def listed(self) -> Iterator[tuple[str, str]]:
        """For the page that is signed."""
        yield from self.setup
        if count := len(self.scenarios):
            name = plural("{n} scenario file", "{n} scenario files together", count)
            yield name, self.scenarios_digest if count > 1 else self.scenarios[0][1]
        yield _("events.jsonl, the record behind this report"), self.record_digest


def _folder(path: str) -> str:
    return path[: max(path.rfind("/"), path.rfind("\\")) + 1]


def _short_forms(paths: list[str]) -> dict[str, str]:
    """Each with no more of its folders than tells it from the others."""
    parts = {path: re.split(r"[/\\]", path) for path in paths}
    for depth in range(1, max(map(len, parts.values()), default=0) + 1):
        short = {path: "/".join(own[-depth:]) for path, own in parts.items()}
        if len({*short.values()}) == len(short):
            return short
    return {path: path for path in paths}


def _direct(path: str) -> str:
    """A scenario names its station by way of its own folder."""
    return ntpath.normpath(path) if "\\" in path else posixpath.normpath(path)


def _shared_folder(paths: list[str]) -> str:
    """By text alone, as the run may have been made on another system."""
    first, last = min(paths, default=""), max(paths, default="")
    ends = [
        i + 1 for i, sign in enumerate(first) if sign in "/\\" and last[: i + 1] == first[: i + 1]
    ]
    return first[: max(ends, default=0)]
