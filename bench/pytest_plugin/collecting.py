"""Scenario files and Python tests as the scenarios of one plan."""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from _pytest.skipping import evaluate_skip_marks

from bench.base.errors import InputError, Problem, printable, suggest
from bench.config.station import LoadedStation, load_station
from bench.rigs.base import Rig
from bench.run.plan import Plan, plan_run
from bench.run.scenarios import Loader, Scenario
from bench.steps import Step
from bench.steps.language import Traits

_MARK = re.compile(r"[^\W_][\w.+-]*")
_ACTIVE_MARKS = frozenset(
    ("k2002", "skip", "skipif", "xfail", "parametrize", "usefixtures", "filterwarnings")
) | {"xdist_group", "timeout", "flaky"}
"""These change how a test runs, so no tag becomes one."""
_MARK_KEYS = ("station", "link", "restart")


class ScenarioFile(pytest.File):
    def __init__(self, *, catalogue: "Catalogue", **others: Any) -> None:
        super().__init__(**others)
        self._catalogue = catalogue

    def collect(self) -> Iterator[pytest.Item]:
        loader = self._catalogue.loader
        known = len(loader.problems)
        scenario = loader.load(self.path)
        problems = loader.problems[known:]
        if scenario is None or not all(problem.warning for problem in problems):
            problems = problems or [Problem(str(self.path), None, "its station has errors")]
            raise self.CollectError("\n".join(printable(str(problem)) for problem in problems))
        for problem in problems:
            self.warn(pytest.PytestWarning(printable(str(problem))))
        name = printable(scenario.name).replace("::", ": ")
        item = ScenarioItem.from_parent(self, name=name, scenario=scenario)
        self._catalogue.items.append(item)
        yield item


class ScenarioItem(pytest.Item):
    def __init__(self, *, scenario: Scenario, **others: Any) -> None:
        super().__init__(**others)
        self.scenario = scenario
        self.add_marker("k2002")
        self.extra_keyword_matches.update(scenario.tags)
        for tag in scenario.tags:
            if _MARK.fullmatch(tag) and tag not in _ACTIVE_MARKS:
                line = f"{tag}: a scenario's tag"
                if line not in self.config.getini("markers"):
                    self.config.addinivalue_line("markers", line)
                self.add_marker(tag)

    def runtest(self) -> None:
        player: Any = self.config.pluginmanager.get_plugin("k2002-player")
        player.play(self)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


class Catalogue:
    """Every test of ours that was collected, and which of them run."""

    def __init__(self) -> None:
        self.loader = Loader()
        self.items: list[pytest.Item] = []
        self.planned: dict[pytest.Item, tuple[int, Scenario]] = {}
        """With its index in the record."""
        self._sources: dict[Path, LoadedStation] = {}
        self._by_words: dict[tuple[Path, str], LoadedStation] = {}

    def wanted(self, session: pytest.Session) -> list[pytest.Item]:
        ours = set(self.items)
        return [item for item in session.items if item in ours and not _skip_reason(item)]

    def plan(self, session: pytest.Session, rig: Rig, one_station: bool) -> Plan:
        """Skips what the rig cannot run, and puts last what shuts it down. Raises `BenchError`."""
        wanted = [(item, self._scenario(item)) for item in self.wanted(session)]
        item_of = {id(scenario): item for item, scenario in wanted}
        plan = plan_run([scenario for _, scenario in wanted], rig, one_station=one_station)
        for scenario, reason in plan.left_out:
            item_of[id(scenario)].add_marker(pytest.mark.skip(reason=reason))
        for index, scenario in enumerate(plan.scenarios):
            item = item_of[id(scenario)]
            if not isinstance(item, ScenarioItem):
                scenario = dataclasses.replace(scenario, steps=(), lines=())
            self.planned[item] = index, scenario
        in_order = iter(self.planned)
        session.items[:] = [next(in_order) if i in self.planned else i for i in session.items]
        return plan

    def left_out(self, session: pytest.Session) -> list[dict[str, str]]:
        """For the `run` event: a report names every test that was collected and is not in it."""
        selected, entries = set(session.items), []
        for item in self.items:
            if item not in self.planned:
                if isinstance(item, ScenarioItem):
                    name, station = item.scenario.name, item.scenario.station.name
                else:
                    name, station = _name(item), str(_marked(item).get("station", ""))
                reason = _skip_reason(item) if item in selected else "was deselected"
                if not reason.startswith(("needs a ", "was deselected")):
                    reason = f"was skipped ({reason})"
                file = self._shown(item.path)
                entries.append({"name": name, "file": file, "station": station, "reason": reason})
        return entries

    def _scenario(self, item: pytest.Item) -> Scenario:
        file = self._shown(item.path)
        if isinstance(item, ScenarioItem):
            source = self._shared(item.scenario.source)
            return dataclasses.replace(item.scenario, file=file, source=source)
        marked, line = _marked(item), (item.location[1] or 0) + 1
        if unknown := [key for key in marked if key not in _MARK_KEYS]:
            message = f"the k2002 mark has no `{unknown[0]}`"
            raise InputError(Problem(file, line, message, suggest(unknown[0], _MARK_KEYS)))
        if not marked.get("station"):
            remedy = 'Write @pytest.mark.k2002(station="FOLDER") above it.'
            raise InputError(Problem(file, line, f"{item.name} names no station", remedy))
        link = marked.get("link") or ""
        if link not in ("", "simcan", "can"):
            raise InputError(Problem(file, line, f"there is no link {link}", "Use simcan or can."))
        # Its steps are not known yet: this one tells the planner what they will need.
        needs = Step("", _nothing, Traits(link=link, needs_restart=bool(marked.get("restart"))))
        tags = dict.fromkeys(m.name for m in item.iter_markers() if m.name not in _ACTIVE_MARKS)
        description = inspect.getdoc(getattr(item, "function", None)) or ""
        source = self._station(str(marked["station"]), item.path.parent, file, line)
        return Scenario(_name(item), file, source, (needs,), (line,), tuple(tags), description)

    def _station(self, words: str, beside: Path, file: str, line: int) -> LoadedStation:
        if (beside, words) not in self._by_words:
            try:
                source = load_station(words.replace("\\", "/"), relative_to=beside)
            except InputError as error:
                message = f"the station {words} cannot be used"
                raise InputError(Problem(file, line, message), *error.problems) from None
            self._by_words[beside, words] = self._shared(source)
        return self._by_words[beside, words]

    def _shared(self, source: LoadedStation) -> LoadedStation:
        """One object for each station, as tests share a session only if they share that."""
        return self._sources.setdefault(source.folder.resolve(), source)

    def _shown(self, path: Path) -> str:
        here = Path.cwd()
        return str(path.relative_to(here) if path.is_relative_to(here) else path)


async def _nothing(_session: object) -> None:
    return None


def _name(item: pytest.Item) -> str:
    return item.nodeid.partition("::")[2] or item.name


def _marked(item: pytest.Item) -> dict[str, Any]:
    """The arguments of its k2002 marks; the nearest mark has the last word."""
    marked: dict[str, Any] = {}
    for mark in reversed(list(item.iter_markers("k2002"))):
        marked.update(zip(_MARK_KEYS, mark.args, strict=False), **mark.kwargs)
    return marked


def _skip_reason(item: pytest.Item) -> str:
    try:
        skip = evaluate_skip_marks(item)
    except (Exception, pytest.fail.Exception):
        return ""  # pytest reports the faulty mark when the test is set up
    return (skip.reason or "no reason given") if skip else ""
