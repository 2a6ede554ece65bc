"""The protocol's evidence: the marked locking table, the timers, each route's requirements."""

import math
from collections import defaultdict
from collections.abc import Iterator

from bench.base.language import _
from bench.base.requirements import REQUIREMENTS
from bench.base.retelling import told
from bench.base.timing import Bracket
from bench.reports import facts, words
from bench.reports.protocol import blocks
from bench.reports.protocol.blocks import Block, Inline, Styled, judged
from bench.reports.protocol.meanings import meanings
from bench.reports.protocol.subject import Subject
from bench.reports.protocol.timers import Measured
from bench.suites.coverage import COLUMNS, Evidence, Standing, StationCoverage
from field_sim.layout import Station

_OF_COLUMN = {
    **dict.fromkeys(("kind", "from"), "route-asked"),
    **{"to": "speed-announced", "speed": "speed-shown", "conflicts": "conflict"},
    **{name: f"route-{name}" for name in ("points", "flank", "overlap", "crossings", "requires")},
    **{"sections": "route-sections", "fouling": "route-sections", "approach": "points-locked"},
}
_OF_PROBE = {"throws": "points-locked", "lineside": "early-release", "rivals": "conflict"}
_MOST_LISTED = 150
_LETTERS_ACROSS = 110
_TIMERS = ("cancel_clear", "cancel_train", "cancel_shunt", "emergency_release", "call_on")


class EvidencePages:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        self._cited: set[int] = set()

    def pages(self) -> Iterator[Block]:
        subject = self._subject
        swapped = _(
            "A wire has passed if a step depended on it. That does not rule out a swap of two "
            "wires that always move together. The wiring check has a report of its own."
        )
        for covered in subject.coverage:
            of = f": {covered.station.name}" * (len(subject.coverage) > 1)
            yield blocks.together(blocks.heading(_("Timers") + of), *self._timers(covered.station))
            yield blocks.together(
                blocks.heading(_("Inputs and outputs") + of), _wires(covered), blocks.note(swapped)
            )
            if covered.cells:
                table = [blocks.heading(_("The locking table") + of), *self._table(covered)]
                title = blocks.heading(_("Requirements checked on each route") + of)
                first, *rest = self._routes(covered)
                yield blocks.sideways([*table, blocks.together(title, self._key(), first), *rest])

    def _cite(self, scenario: int, step: int | None = None) -> str:
        self._cited.add(scenario)
        earlier = self._subject.history.is_earlier_version(scenario)
        return f"{scenario + 1}{'' if step is None else f'/{step + 1}'}{'*' * earlier}"

    def _star(self) -> str:
        earlier = self._subject.history.earlier_passes
        return f" * {words.earlier_version()}." if earlier else ""

    def _first(self, standing: Standing) -> Evidence:
        """Evidence of the present version, if there is any."""
        history = self._subject.history
        return min(standing.evidence, key=lambda each: history.is_earlier_version(each.scenario))

    def _table(self, covered: StationCoverage) -> Iterator[Block]:
        reasons: dict[str, str] = {}
        rows: dict[str, dict[str, list[Inline]]] = defaultdict(lambda: defaultdict(list))
        sizes: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        for cell, standing in covered.cells.items():
            text = _entry(cell.column, cell.entry)
            sizes[cell.column][cell.route] += len(text) + 5
            if standing.evidence:
                good = standing.result == "passed"
                cited = Styled("sup", self._cite(self._first(standing)[0]))
                marked: Inline = [judged(f"{text}\xa0{'✓' if good else '✗'}", good), cited]
            elif standing.why:
                letter = reasons.setdefault(standing.why, _letter(len(reasons)))
                marked = [Styled("moot", f"({text})"), Styled("sup", letter)]
            else:
                marked = Styled("open", f"{text}\xa0?")
            rows[cell.route][cell.column].append(marked)
        used = [column for column in COLUMNS if column in sizes]
        legend = _(
            "✓ passed: a safety test would have failed without this entry, in the scenario with "
            "that number. ✗ failed. ? unchecked. (In brackets): unchecked, as no safety test can "
            "check it."
        )
        yield blocks.note(legend + self._star())
        yield blocks.table(
            [_("Route"), *map(_column, used)],
            (
                [Styled("bold", route), *(blocks.spaced(own[column], "\u2002") for column in used)]
                for route, own in rows.items()
            ),
            [max(map(len, rows)) ** 0.7 + 1, *(max(10, *sizes[c].values()) ** 0.6 for c in used)],
        )
        yield blocks.lines(f"{letter}) {told(why)}" for why, letter in reasons.items())

    def _timers(self, station: Station) -> Iterator[Block]:
        timers = {
            **{name: meanings()[name] for name in _TIMERS},
            "throw_limit": _("Motor of a point that does not arrive"),
            "start_limit": _("Motor of a point that does not move"),
            "reaction": _("Signal to stop once its route is occupied, at most"),
        }
        measured, practice = self._subject.gathered.timers[station.name], station.practice
        usual = {name: own for name, _value, own in facts.practice(self._subject.run, station)}
        rows: list[list[Inline]] = []
        for name, meaning in timers.items():
            value, own = getattr(practice, name), measured.get(name, Measured())
            least = 0.0 if name in ("reaction", "call_on") else value - 0.05
            most = value + practice.reaction * (name != "reaction")
            times = [self._time(each, least, most) for each in (own.shortest, own.longest)]
            approved: Inline = [f"{value:g} s", Styled("note", f" ({_('default')})" * usual[name])]
            rows.append([[meaning, " ", Styled("code", name)], approved, *times, str(own.count)])
        head = _("Timer"), _("Approved"), _("Shortest"), _("Longest"), _("Cases")
        yield blocks.table(head, rows, (1, 0, 0, 0, 0))
        text = _(
            "Each time lies somewhere between its two figures; the raised number is the scenario. "
            "No wire shows a lock, so RC and NUZ are timed by the screen, and judged by trying to "
            "throw the points. ! is outside the approved value and the time to react. A default is "
            "the bench's assumption: compare it with the approved documents."
        )
        yield blocks.note(text + self._star())

    def _time(self, case: tuple[Bracket, int] | None, least: float, most: float) -> Inline:
        if not case:
            return Styled("open", _("not measured"))
        time, scenario = case
        text = _(
            "{low} to {high} s", low=words.decimal(time.earliest), high=words.decimal(time.latest)
        )
        outside = time.latest < least or time.earliest > most
        return [
            Styled("fail", f"! {text}") if outside else text,
            Styled("sup", self._cite(scenario)),
        ]

    def _routes(self, covered: StationCoverage) -> Iterator[Block]:
        subject, station = self._subject, covered.station
        passed = {
            r: dict(subject.gathered.labelled.get((station.name, r), {})) for r in station.routes
        }
        shown = [(c.route, _OF_COLUMN[c.column], each) for c, each in covered.cells.items()]
        for probe, standing in covered.probes.items():
            supervised = probe.probe == "conditions" and probe.state in ("clear", "approached")
            name = "route-supervised" if supervised else _OF_PROBE.get(probe.probe, "")
            shown.append((probe.route, name, standing))
        for route, name, standing in shown:
            if name and standing.result == "passed" and route in passed:
                passed[route].setdefault(name, self._first(standing))
        failed: dict[str, dict[str, int | None]] = defaultdict(dict)
        for entry in subject.summary.nonconformities:
            for failure in (*entry.own, *entry.following):
                at = failure.scenario
                if at is None or subject.run.plan[at].get("station") == station.name:
                    for route in failure.about:
                        failed[route].setdefault(failure.requirement.name, at)

        def cell(route: str, name: str) -> Inline:
            if name in failed[route]:
                at = failed[route][name]
                return Styled("fail", f"✗\xa0{'' if at is None else self._cite(at)}")
            return self._cite(*passed[route][name]) if name in passed[route] else "–"

        routes = list(station.routes)
        width = min(max(8, *map(len, routes)), 28) + 2
        across = math.ceil(len(routes) / math.ceil(len(routes) / (_LETTERS_ACROSS // width)))
        for own in (routes[start : start + across] for start in range(0, len(routes), across)):
            rows: list[list[Inline]] = [
                [
                    [told(each.sentence), " ", Styled("moot", f"({name})")],
                    words.class_word(each.kind),
                    *(cell(route, name) for route in own),
                ]
                for name, each in REQUIREMENTS.items()
                if any(name in passed[route] or name in failed[route] for route in own)
            ]
            head = _("Requirement"), _("Class"), *own
            rows = rows or [[Styled("open", _("none")), "", *("–" for _route in own)]]
            yield blocks.together(blocks.table(head, rows, (60, 0, *[width] * len(own))))

    def _key(self) -> Block:
        text = _(
            "The first scenario/step that shows each; report.html replays that step. – no step is "
            "a test of it on that route. ✗ failed in that scenario. Besides, every safety "
            "requirement was watched on the relays through all scenarios."
        )
        return blocks.note(text + self._star())

    def scenarios(self) -> Iterator[Block]:
        """Those that were cited, and those that did not pass at some time."""
        subject = self._subject
        every = subject.gathered.scenarios
        unpassed = sorted(
            {i for i in every if every[i].verdict != "pass"} | {*subject.history.retested}
        )
        few = len(every) <= 3 * _MOST_LISTED and not subject.gathered.cases
        listed = list(every) if few else sorted({*self._cited, *unpassed[:_MOST_LISTED]})
        yield blocks.heading(_("Scenarios"))
        text = _(
            "{n} of {all}. report.html has all, with every step.",
            n=len(listed),
            all=len(every),
        )
        yield blocks.note(text + self._star())
        rows: list[Inline] = [
            [Styled("bold", f"{self._cite(i)}. "), every[i].name, " ", mark(every[i].verdict)]
            for i in listed
        ]
        yield blocks.columns([blocks.lines(rows)])


def mark(verdict: str) -> Styled:
    return judged(
        "✓" if verdict == "pass" else f"✗ ({words.verdict_word(verdict)})", verdict == "pass"
    )


def _letter(number: int) -> str:
    return chr(ord("a") + number % 26) * (number // 26 + 1)


def _entry(column: str, entry: str) -> str:
    own = {"kind": {"train": _("train"), "shunt": _("shunt")}, "speed": {"line": _("line")}}
    return own.get(column, {}).get(entry, entry)


def _column(column: str) -> str:
    return {
        "kind": _("Kind"),
        "from": _("From"),
        "to": _("To"),
        "speed": _("Speed"),
        "points": _("Points"),
        "sections": _("Sections"),
        "flank": _("Flank"),
        "overlap": _("Overlap"),
        "conflicts": _("Conflicts"),
        "approach": _("Approach"),
        "fouling": _("Fouling"),
        "crossings": _("Crossings"),
        "requires": _("Requires"),
    }[column]


def _wires(covered: StationCoverage) -> Block:
    groups: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name, standing in covered.wires.items():
        groups[standing.result, standing.why].append(name)
    rows: list[list[Inline]] = []
    for (result, why), names in sorted(groups.items()):
        if result == "passed":
            rows.append([Styled("pass", _("passed")), str(len(names)), ""])
        else:
            title = (
                Styled("fail", _("failed"))
                if result == "failed"
                else Styled("open", _("unchecked"))
            )
            because = Styled("note", f" ({told(why)})" * bool(why))
            rows.append([title, str(len(names)), [" ".join(names), because]])
    return blocks.table((_("Result"), _("Wires"), _("Which")), rows, (0, 0, 1))
