"""What the protocol needs of each scenario, gathered as they go by."""

import contextlib
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from bench.base.verdicts import Verdict
from bench.record.reading import Run
from bench.record.results import ScenarioResult
from bench.reports.names import description, is_written_by_bench, title
from bench.reports.protocol import timers
from bench.reports.protocol.meanings import kind_word
from bench.reports.scenarios import DAMAGE, Played
from bench.suites.campaign import matrix
from bench.suites.coverage import Evidence
from bench.suites.coverage.index import Index
from field_sim.layout import Station

_LABEL = re.compile(r"(?:expect|check) .* as (\S+) (.+)")
_NAME = re.compile(r'"([^"]*)"|(\S+)')


class Listed(NamedTuple):
    name: str
    verdict: Verdict


class Gathering:
    def __init__(self, run: Run, stations: Mapping[str, Station], *, steps: bool) -> None:
        """With `steps`, every result is kept, for the annex."""
        self._run, self._keeps_steps = run, steps
        self._indices = {name: Index(station) for name, station in stations.items()}
        self._is_campaign = run.heading.get("command") == "campaign"
        self.kinds = (*timers.KINDS, *(matrix.KINDS if self._is_campaign else ()))
        self.scenarios: dict[int, Listed] = {}
        self.results: list[ScenarioResult] = []
        self.cases: list[matrix.Row] = []
        self.timers = {
            name: defaultdict[str, timers.Measured](timers.Measured) for name in stations
        }
        self.labelled: dict[tuple[str, str], dict[str, Evidence]] = defaultdict(dict)
        """By station and route: the first step that passed as a test of each requirement."""

    def add(self, played: Played) -> None:
        result = played.result
        name = title(self._run, result)
        # A point is often named by a number alone.
        kinds = (
            self._indices[result.station].station.kinds if result.station in self._indices else {}
        )
        if is_written_by_bench(self._run, result) and (kind := kinds.get(name.split(" ")[0])):
            name = f"{kind_word(kind)} {name}".lstrip()
        self.scenarios[result.index] = Listed(name, result.verdict)
        if self._keeps_steps:
            self.results.append(
                replace(result, name=name, description=description(self._run, result))
            )
        with contextlib.suppress(*DAMAGE):
            self.cases += matrix.rows_of(played.events) if self._is_campaign else ()
        if result.verdict == "error" or not (index := self._indices.get(result.station)):
            return
        with contextlib.suppress(*DAMAGE):
            for timer, time in timers.timers_in(index, played.events):
                self.timers[result.station][timer].add(time, result.index)
        for number, step in enumerate(result.steps):
            if step["verdict"] == "pass" and (label := _LABEL.fullmatch(step["text"])):
                for quoted, plain in _NAME.findall(label[2]):
                    own = self.labelled[result.station, quoted or plain]
                    own.setdefault(label[1], Evidence(result.index, number))
