"""Builds report.html as the scenarios go by, and holds none of them."""

import base64
import hashlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from markupsafe import Markup, escape

from bench.base.errors import printable
from bench.base.retelling import told
from bench.record.reading import Run
from bench.record.results import Event, ScenarioResult
from bench.reports import facts, notices, words
from bench.reports.attempts import History
from bench.reports.caveats import Caveats
from bench.reports.facts import clock
from bench.reports.names import description, title
from bench.reports.page import wording
from bench.reports.page.campaign import Campaign
from bench.reports.page.coverage import CoverageTables
from bench.reports.page.failure import Failure
from bench.reports.page.moment import AT_REST, distants
from bench.reports.page.packing import Packer
from bench.reports.page.rendering import environment, macro, source
from bench.reports.page.tachogram import tachograms
from bench.reports.page.track import geometry, track_svg
from bench.reports.scenarios import DAMAGE, Played, parse
from bench.reports.spool import Spool
from bench.reports.summary import Summary
from bench.suites.coverage import StationCoverage
from field_sim.layout import Station

DRAWN_IN_PLACE = 40
"""Of each verdict, so many failures have their figures on the page, and the rest in the viewer."""
TRAINS_IN_PLACE = 12
_ROWS_IN_GROUP = 100
_IMAGES = (b'{"kind":"picture",', b'{"kind":"desk",')

_ROW = (
    '<a class="row" id="s{0}" href="#s{0}" data-b="{1}" data-v="{2}"><span>{3}</span>'
    '<b class="v {2}">{8}</b><span>{4}</span><span>{5}</span><span>{6}</span><span>{7}</span></a>\n'
)


def _pictures(played: Played) -> list[Event]:
    """Of the desk. One whose times are damaged raises here, and not in the template."""
    taken = (event for event in played.events if event["kind"] == "picture")
    return [
        {**each, "of": float(each["of"]), "step": each["step"] and int(each["step"])}
        for each in taken
    ]


class HtmlReport:
    KINDS = (*Caveats.KINDS, "tachogram", "picture", "desk")

    def __init__(
        self, run: Run, stations: dict[str, Station], spool: Callable[[], Spool], history: History
    ) -> None:
        self._history, self.files = history, facts.Files.of(run)
        self._run = run
        self._stations = stations
        self.caveats = Caveats()
        self._cards = {verdict: spool() for verdict in ("fail", "error", "inconclusive")}
        self._rows, self._blocks, self._trains = spool(), spool(), spool()
        self._packer = Packer(self._blocks)
        self._with_trains = 0
        self.desks: dict[str, Event] = {}

    def add(self, played: Played) -> None:
        result = played.result
        self.caveats.add(played)
        block: int | str = ""
        for event in played.events:
            if event["kind"] == "desk":
                self.desks.setdefault(result.station, event)
        if played.events:
            lines = [line for line in played.lines if not line.startswith(_IMAGES)]
            own = wording.recorded_words(lines, description(self._run, result))
            block = self._packer.add(result.index, lines, self._figures(played), own)
        self._add_row(result, block)

    def _figures(self, played: Played) -> Markup:
        """Puts the scenario where it belongs on the page, and returns what the viewer shows."""
        result, cards = played.result, self._cards.get(played.result.verdict)
        name = title(self._run, result)
        in_place = cards is not None and cards.count < DRAWN_IN_PLACE
        drawn: dict[str, Any] = {"plots": [], "timing": Markup()}
        try:
            drawn["plots"] = tachograms(played.events)
            drawn["pictures"] = _pictures(played)
            station = self._stations.get(result.station)
            if (
                cards
                and station
                and (failure := Failure.find(station, result, parse(played.lines)))
            ):
                drawn.update(timing=failure.timing(), time=failure.time)
                if in_place:
                    drawn.update(
                        track=failure.track(), messages=failure.messages(), station=station
                    )
        except DAMAGE:
            drawn["damaged"] = True
        if cards:
            began = played.events[0].get("t", 0)
            shown = replace(result, file=self.files.shortened(result.file))
            cards.add(macro("failure.html", "card")(shown, name, began, drawn, in_place))
        elif drawn["plots"]:
            self._with_trains += 1
            if self._trains.count < TRAINS_IN_PLACE:
                self._trains.add(macro("figures.html", "trains")(result, name, drawn["plots"]))
        return Markup().join([drawn["timing"], *drawn["plots"]])

    def _add_row(self, result: ScenarioResult, block: int | str) -> None:
        """Not by a template, as there can be thousands. The browser lays out only seen groups."""
        texts = (title(self._run, result), result.station, " ".join(map(str, result.tags)))
        if self._history.is_earlier_version(result.index):
            texts = (*texts[:2], f"{texts[2]} · {words.earlier_version()}")
        cells = [escape(printable(str(text))) for text in texts]
        took = told(clock(result.duration)) if block != "" else told("not run")
        row = _ROW.format(
            result.index,
            block,
            result.verdict,
            result.index + 1,
            *cells,
            took,
            told(result.verdict),
        )
        starts_group = self._rows.count and self._rows.count % _ROWS_IN_GROUP == 0
        self._rows.add('</div><div class="rows">' + row if starts_group else row)

    def text(
        self, summary: Summary, coverage: list[StationCoverage], campaign: Campaign | None
    ) -> Iterator[str]:
        self._packer.flush()
        stations, script = self._stations, source("replay.js") + source("viewer.js")
        return (
            environment()
            .get_template("report.html")
            .generate(
                run=self._run,
                heading=self._run.heading,
                summary=summary,
                caveats=self.caveats,
                stations=stations,
                diagrams={name: track_svg(station) for name, station in stations.items()},
                data={
                    **wording.own_words(script),
                    "rest": AT_REST,
                    "stations": [[name, geometry(s), distants(s)] for name, s in stations.items()],
                },
                desks=self.desks,
                facts=facts,
                files=self.files,
                words=words,
                history=self._history,
                warnings=notices.warnings(self._run, self._history, self.files),
                limits=notices.limits(self._run, summary, self.caveats, coverage, self.files),
                cards=self._cards,
                rows=self._rows,
                blocks=self._blocks,
                trains=self._trains,
                with_trains=self._with_trains,
                style=source("report.css") + source("figures.css"),
                script=script,
                script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
                coverage=[CoverageTables.of(covered) for covered in coverage],
                campaign=campaign,
            )
        )
