"""The beats of one case, and what the facts demand of the unit in it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bench.operators.orders import Order, cancel_delay, cancelling, setting
from bench.session.laying import throw_command
from bench.suites.campaign import faults as effects
from bench.suites.campaign.consent import consent_beats
from bench.suites.campaign.demands import Demand, Demands
from bench.suites.campaign.faults import Fault
from bench.suites.campaign.means import WORKED_BY, rival_of
from bench.suites.campaign.script import Beat, Script, Stage
from bench.suites.campaign.situations import Situation
from bench.suites.generate.naming import as_known, at_rest
from bench.suites.generate.script import time
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear, points_of
from bench.suites.written import (
    can_be_laid,
    clearing_limit,
    closing_time,
    setting_time,
    throws,
    word,
)
from field_sim.layout import Position, Route
from field_sim.practice import UNDO

Beats = Iterator[Beat]


class Case:
    def __init__(self, table: Table, faults: Sequence[Fault]) -> None:
        self._table = table
        self._station = station = table.station
        self._practice = practice = station.practice
        self._faults = faults
        self._elements = list(dict.fromkeys(fault.element for fault in faults))
        self._inject = [f"fault {fault}" for fault in faults]
        self._demands = Demands(table, faults)
        self._lies: dict[str, Position] = {}
        # The monitors hold the unit to one reaction. The second is for the bench's own polling.
        self._answer = 2 * practice.reaction
        # An action ends when the unit has its inputs, so no poll is needed for it to notice them.
        self._notice = practice.reaction
        self._proving = practice.lamp_proving + 3 * practice.reaction
        self._throwing = practice.throw_limit + 2 * practice.reaction

    def script(self, state: str, situation: Situation | None) -> Script:
        if situation is None:
            beats = [*{"idle": self._idle, "worked": self._worked}[state](self._faults[0])]
        else:
            self._lies.update(self._table.hand_points(*situation.routes))
            write = {
                "setting": self._setting,
                "clear": self._clear,
                "passing": self._passing,
                "cancelling": self._cancelling,
            }
            beats = [*write[state](situation)]
        route = situation.route if situation else None
        for line in dict.fromkeys(filter(None, map(self._table.line_of, self._elements))):
            beats += consent_beats(line, state, route, self._practice.reaction)
        return Script(self._lies, beats)

    # With no route

    def _idle(self, fault: Fault) -> Beats:
        if point := self._station.points.get(fault.element):
            self._lay(point.name, point.home)
        shown = self._demands.when_idle(fault)
        yield Beat(
            Stage.FAULT,
            self._inject,
            not_yet=[demand.check(self._answer, absent=True) for demand in shown],
            at_once=[demand.check(self._proving) for demand in shown],
            seconds=0.0 if shown else self._proving,
        )

    def _worked(self, fault: Fault) -> Beats:
        """The element's own commands."""
        name, station, work = fault.element, self._station, Stage.WORK
        yield Beat(Stage.FAULT, self._inject, seconds=self._notice)
        if point := station.points.get(name):
            self._lay(name, point.home)
            away = OTHER[point.home]
            alarms = [a.check(self._throwing) for a in self._demands.of_throw(fault, away)]
            seconds = 0.0 if alarms else self._throwing
            yield Beat(work, self._throw(name, away), in_time=alarms, seconds=seconds)
            yield Beat(work, self._throw(name, point.home), seconds=self._throwing)
        elif name in station.sections:
            yield from self._visit(name)
        elif name in station.kinds:
            give, seconds = WORKED_BY[station.kinds[name]], self._proving
            if crossing := station.crossings.get(name):
                seconds = 2 * (crossing.warning_time + crossing.barrier_time)
            yield Beat(work, self._give(name, give), seconds=seconds)
            back = self._give(name, UNDO.get(give, "STUJ"))
            if name in station.panels:
                yield Beat(work, [f"panel {word(name)} take"], seconds=self._throwing)
                back.insert(0, f"panel {word(name)} return")
            yield Beat(work, back, seconds=seconds + (0.0 if back else self._practice.call_on))

    def _visit(self, section: str) -> Beats:
        """A vehicle stands there, while the operator tries to throw its points."""
        tries = []
        for point in self._station.points.values():
            if point.section == section and throws(self._station) and not point.by_hand:
                self._lay(point.name, point.home)
                tries += self._give(point.name, f"S{SIGN[OTHER[point.home]]}")
        yield Beat(Stage.WORK, [f"occupy {word(section)}"], seconds=self._proving)
        yield Beat(Stage.WORK, tries, seconds=self._answer)
        yield Beat(Stage.WORK, [f"vacate {word(section)}"], seconds=self._proving)

    # With a route

    def _setting(self, situation: Situation) -> Beats:
        """The fault is there before SET, and a faulty point has to move."""
        route, points, demands = situation.route, points_of(situation.route), self._demands
        kept = points_of(situation.onward) if situation.onward else {}
        for name in self._elements:
            if name in points and name not in kept and self._table.thrown(name):
                self._lay(name, OTHER[points[name]])
        # A lamp is not tried before the points lie right, so the case need not wait for them.
        ready = throws(self._station) and self._station.signals.keys() >= {*self._elements}
        self._lies.update(points if ready else {})
        yield from self._provide(situation)
        if situation.onward:
            yield self._set(Stage.ONWARD, situation.onward, situation)
        waiting = self._closes_for_train(route)
        stops = not waiting and demands.stop(route, moving=self._table.thrown(*self._lies))
        hidden = [] if stops else self._under_faults(route)
        # A flickering relay gets longer, so that SET can meet it reading clear under the vehicle.
        settles = self._answer if hidden else self._notice
        yield Beat(Stage.FAULT, [*self._inject, *hidden], seconds=settles)
        # The monitors need only the first proceed lamp, unless the fault is in the proving.
        lamps = not self._station.signals.keys().isdisjoint(self._elements)
        slack = self._practice.lamp_proving * lamps + self._answer
        enough = (closing_time if ready else setting_time)(self._station, route) + slack
        ask = Beat(Stage.WORK, [f"operator {setting(self._station, route)}"], seconds=enough)
        if stops:
            alarms = [a.check(self._throwing) for a in self._alarms_by_route(route)]
            yield replace(ask, holds=[self._stopped(route)], in_time=alarms)
            yield from self._control(situation, held=enough)
        elif lamp := demands.of_lamp(situation):
            limit = clearing_limit(self._station, route) + slack
            yield replace(ask, in_time=[demand.check(limit) for demand in lamp], seconds=0.0)
        else:
            yield ask
        if waiting:
            limit = clearing_limit(self._station, route)
            drops = [self._at_stop(route, limit)] if demands.stop(route, moving={}) else []
            yield Beat(Stage.WORK, waiting, in_time=drops, seconds=0.0 if drops else limit)

    def _clear(self, situation: Situation) -> Beats:
        route, demands = situation.route, self._demands
        yield from self._cleared(situation)
        yield Beat(Stage.APPROACH, seconds=self._notice)
        if waiting := self._closes_for_train(route):
            faulty = (name for name in route.crossings if name in self._elements)
            closed = " and ".join(f"{word(name)} closed" for name in faulty)
            limit = time(clearing_limit(self._station, route))
            closes = f"expect {closed} within {limit} as crossing-closes {word(route.name)}"
            yield Beat(Stage.APPROACH, waiting, in_time=[closes])
            yield Beat(Stage.APPROACH, seconds=self._notice)
        if demands.stop(route, moving=None):
            checks = [self._at_stop(route, self._answer)]
            checks += [alarm.check(self._proving) for alarm in demands.of_points(route)]
        else:
            checks = [demand.check(self._proving) for demand in demands.of_lamp(situation)]
        still = self._shows(route, situation, self._answer, "route-unhindered")
        if checks:
            yield Beat(Stage.FAULT, self._inject, not_yet=[still], at_once=checks)
            return
        yield Beat(Stage.FAULT, self._inject, not_yet=[still], seconds=self._proving)
        for occupy in self._under_faults(route):
            yield Beat(Stage.WORK, [occupy], seconds=self._proving)

    def _passing(self, situation: Situation) -> Beats:
        """The fault comes with a train in the first section. Then the train runs on."""
        route, notice = situation.route, self._notice
        first, *rest = route.sections
        yield from self._cleared(situation)
        yield Beat(Stage.APPROACH, [f"occupy {word(first)}"], seconds=notice)
        yield Beat(Stage.FAULT, self._inject, seconds=notice)
        holds = len(self._faults) == 1 and self._table.detected(*route.sections)[:1] == [first]
        yield from self._try_points(Stage.WORK, route, holds and bool(self._table.detected(*rest)))
        leave: list[str] = []
        for behind, section in zip(route.sections, rest, strict=False):
            yield Beat(Stage.RUN_ON, [*leave, f"occupy {word(section)}"], seconds=notice)
            leave = [f"vacate {word(behind)}"]
        yield Beat(Stage.RUN_ON, leave, seconds=notice)
        yield from self._try_points(Stage.TRY_AGAIN, route, demand=False)

    def _cancelling(self, situation: Situation) -> Beats:
        """The fault comes after RC, while a train that has approached holds the route."""
        route, practice = situation.route, self._practice
        answer, notice = self._answer, self._notice
        approach = self._table.detected(*route.approach)[:1]
        forgets = practice.cancel_drawn_back == "short"
        ignores = bool(approach) and practice.cancel_approached == "ignored"
        yield from self._cleared(situation)
        if not approach:
            yield Beat(Stage.APPROACH, seconds=notice)
        for section in approach:
            yield Beat(Stage.APPROACH, [f"occupy {word(section)}"], seconds=notice)
            if ignores and not forgets:
                yield Beat(Stage.APPROACH, [f"vacate {word(section)}"], seconds=notice)
        waited, long = practice.cancel_clear + notice, practice.long_delay(route.kind)
        holds = bool(approach) and len(self._faults) == 1 and long > 3 * waited
        holds &= not (forgets and self._elements[0] in approach)
        yield Beat(Stage.CANCEL, ["stopwatch start"] * holds)
        drops = [] if ignores and forgets else [self._at_stop(route, answer, "route-cancels")]
        yield Beat(Stage.CANCEL, [f"operator {cancelling(self._station, route)}"], at_once=drops)
        yield Beat(Stage.FAULT, self._inject, seconds=waited)
        in_time = [f"stopwatch under {time(long - 2 * answer)}"] if holds else []
        yield from self._try_points(Stage.WORK, route, holds, in_time)

    # Parts of cases

    def _lay(self, point: str, position: Position) -> None:
        if can_be_laid(self._station, {point: position}):
            self._lies[point] = position

    def _give(self, unit: str, command: str) -> list[str]:
        known = command and self._practice.has(command)
        return [f"operator {as_known(self._station, Order(unit, command))}"] if known else []

    def _throw(self, point: str, to: Position) -> list[str]:
        return self._give(point, throw_command(self._station, to)) * len(self._table.thrown(point))

    def _provide(self, situation: Situation) -> Beats:
        wanted = {wire: v for route in situation.routes for wire, v in route.requires.items()}
        normal = self._table.plain_inputs
        if odd := [f"set {word(wire)} {v}" for wire, v in wanted.items() if normal[wire] != v]:
            yield Beat(Stage.PROVIDE, odd, seconds=self._notice)

    def _shows(self, route: Route, situation: Situation, limit: float, requirement: str) -> str:
        signals = [route.signal]
        if route is situation.route:
            signals += self._table.distants[route.signal]
        shown = " and ".join(f"{word(signal)} {situation.aspects[signal]}" for signal in signals)
        return f"expect {shown} within {time(limit)} as {requirement} {word(route.name)}"

    def _set(self, stage: Stage, route: Route, situation: Situation) -> Beat:
        clears = self._shows(route, situation, clearing_limit(self._station, route), "route-sets")
        return Beat(stage, [f"operator {setting(self._station, route)}"], in_time=[clears])

    def _cleared(self, situation: Situation) -> Beats:
        yield from self._provide(situation)
        if situation.onward:
            yield self._set(Stage.ONWARD, situation.onward, situation)
        yield self._set(Stage.SET, situation.route, situation)

    def _stopped(self, route: Route) -> str:
        return at_rest(self._table, f"{word(route.signal)} stop")

    def _at_stop(self, route: Route, limit: float, requirement: str = "function") -> str:
        """Whether it was safe to stay clear is for the monitors to say."""
        label = f"{requirement} {word(route.name)}"
        return f"check {self._stopped(route)} within {time(limit)} as {label}"

    def _under_faults(self, route: Route) -> list[str]:
        """What is wrong with a section may show only under a vehicle."""
        return [f"occupy {word(name)}" for name in self._elements if name in must_be_clear(route)]

    def _closes_for_train(self, route: Route) -> list[str]:
        """The train without which this unit does not work the faulty crossing."""
        faulty = [name for name in route.crossings if name in self._elements]
        first = (section for name in faulty for section in self._striking(route, name))
        return [f"occupy {word(section)}" for section in dict.fromkeys(first)]

    def _striking(self, route: Route, crossing: str) -> list[str]:
        sections = self._table.strike_in(route, crossing)
        return sorted(sections, key=lambda name: name in must_be_clear(route))[:1]

    def _alarms_by_route(self, route: Route) -> list[Demand]:
        """With no single throw there is no `worked` case to demand them."""
        fault, to = self._faults[0], points_of(route).get(self._elements[0])
        if throws(self._station) or self._faults[1:] or not (to and self._lies):
            return []
        if effects.loses_detection(self._table, fault, OTHER[to]):
            return []
        return self._demands.of_throw(fault, to)

    def _control(self, situation: Situation, held: float) -> Beats:
        """With the cause removed, the same command must work."""
        route, station, practice = situation.route, self._station, self._practice
        points = {p: way for p, way in points_of(route).items() if p in self._elements}
        counters = [name for name in self._elements if self._table.has(name, "RES")]
        if (points and not practice.has("ZRV")) or (counters and not practice.has("RESET")):
            return
        if not throws(station) and any(map(effects.strands, self._faults)):
            return
        repairs = [f"repair {word(name)}" for name in self._elements]
        # The unit may drive a point that did not arrive until its limit, and lock it meanwhile.
        freed = max(cancel_delay(station, route), practice.throw_limit - held) + 1.2 * self._notice
        cancel = f"operator {cancelling(station, route)}"
        yield Beat(Stage.REPAIR, [*repairs, cancel], seconds=freed)
        clears = [line for point in points for line in self._give(point, "ZRV")]
        resets = [line for name in counters for line in self._give(name, "RESET")]
        # A point that has stopped between its ends has to be driven to one.
        drives = [line for point, way in points.items() for line in self._throw(point, way)]
        there = [
            f"expect {word(point)} {way} within {time(self._throwing)} as point-throws"
            for point, way in (points.items() if drives else ())
        ]
        orders, seconds = [*clears, *resets, *drives], self._proving if resets else 0.0
        yield Beat(Stage.RESTORE, orders, in_time=there, seconds=seconds)
        yield Beat(Stage.RESTORE, seconds=self._notice if points else 0.0)
        yield self._set(Stage.CONTROL, route, situation)

    def _try_points(
        self, stage: Stage, route: Route, demand: bool, then: Sequence[str] = ()
    ) -> Beats:
        away = {point: OTHER[way] for point, way in route.points.items()}
        rival = rival_of(self._table, route)
        if rival:
            tries = [f"operator {setting(self._station, rival)}"]
        else:
            tries = [line for point, to in away.items() for line in self._throw(point, to)]
        still = [
            f"{word(coil)} 0"
            for point, to in (away.items() if demand else ())
            for coil in self._table.wires(point, "SP" if to == "plus" else "SM")
        ]
        if tries:
            yield Beat(stage, [*tries, *then], holds=still, seconds=self._notice)
        if rival:
            yield Beat(stage, [f"operator {cancelling(self._station, rival)}"])
