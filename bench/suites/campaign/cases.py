"""The steps of one case, and what the facts demand of the unit in it."""

from collections.abc import Iterator, Mapping, Sequence

from bench.suites.campaign import faults as effects
from bench.suites.campaign.faults import Fault
from bench.suites.campaign.situations import Situation
from bench.suites.generate.aspects import SPEEDS, lamps_of
from bench.suites.generate.table import OTHER, SIGN, Table, must_be_clear, points_of
from bench.suites.written import clearing_limit, setting_time, time, word
from field_sim.layout import Position, Route
from field_sim.states import states_of

Steps = Iterator[str]


class Case:
    """With two faults, one may mask the other: then only the monitors judge."""

    def __init__(self, table: Table, faults: Sequence[Fault], situation: Situation | None) -> None:
        self._table = table
        self._station = station = table.station
        self._practice = practice = station.practice
        self._faults = faults
        self._situation = situation
        # The monitors hold the unit to one reaction. The second is for the bench's own polling.
        self._answer = time(2 * practice.reaction)
        self._proving = time(practice.lamp_proving + 3 * practice.reaction)
        self._throwing = time(practice.throw_limit + 2 * practice.reaction)
        places = {station.section_of(f.element) or f.element for f in faults}
        apart = len(places) == len(faults) and places.isdisjoint(station.signals)
        self._plain = faults if len(faults) == 1 or apart else ()
        """The faults whose effect on the inputs is certain."""

    def steps(self, state: str) -> list[str]:
        if self._situation is None:
            return [*{"idle": self._idle, "worked": self._worked}[state](self._faults[0])]
        write = {
            "setting": self._setting,
            "clear": self._clear,
            "passing": self._passing,
            "cancelling": self._cancelling,
        }
        return [*write[state](self._situation)]

    # With no route

    def _idle(self, fault: Fault) -> Steps:
        name, table = fault.element, self._table
        point, signal = self._station.points.get(name), self._station.signals.get(name)
        rest = "line/stop" if signal and signal.kind == "distant" else "stop"
        demands = [*self._alarms(fault, point.home if point else None)]
        if effects.reads_occupied(table, fault):
            demands.append(f"screen {name} red")
        elif effects.darkens(table, fault, rest):
            demands.append(f"alarm {name} lamp-failure")
        yield f"fault {fault}"
        if demands:
            yield f"expect {' and '.join(demands)} within {self._proving}"
        else:
            yield f"wait {self._proving}"

    def _worked(self, fault: Fault) -> Steps:
        """The element's own commands."""
        name, station = fault.element, self._station
        yield f"fault {fault}"
        yield f"wait {self._answer}"
        if point := station.points.get(name):
            away = OTHER[point.home]
            yield f"operator {name} S{SIGN[away]}"
            if alarm := effects.throw_alarm(self._table, fault, away):
                yield f"expect alarm {name} {alarm} within {self._throwing}"
            else:
                yield f"wait {self._throwing}"
            yield from (f"operator {name} S{SIGN[point.home]}", f"wait {self._throwing}")
        elif crossing := station.crossings.get(name):
            wait = f"wait {time(2 * (crossing.warning_time + crossing.barrier_time))}"
            yield from (f"operator {name} UZ", wait, f"operator {name} ZUZ", wait)
        elif name in station.sections:
            yield from self._visit(name)
        else:
            give, take = {"signal": ("PN", "STUJ"), "key-lock": ("UK", "ZUK")}.get(
                station.kinds[name], ("PST", "ZPST")
            )
            yield from (f"operator {name} {give}", f"wait {self._proving}")
            if name in station.panels:
                yield from (f"panel {name} take", f"wait {self._throwing}", f"panel {name} return")
            yield from (f"operator {name} {take}", f"wait {self._proving}")

    def _visit(self, section: str) -> Steps:
        """A vehicle stands there, while the operator tries to throw its points."""
        yield from (f"occupy {section}", f"wait {self._proving}")
        for point in self._station.points.values():
            if point.section == section:
                yield f"operator {point.name} S{SIGN[OTHER[point.home]]}"
        yield from (f"wait {self._answer}", f"vacate {section}", f"wait {self._proving}")

    # With a route

    def _setting(self, situation: Situation) -> Steps:
        """The fault is there before SET, and a faulty point has to move."""
        route, points = situation.route, points_of(situation.route)
        yield from self._provide(situation)
        if situation.onward:
            yield from self._set(situation.onward, situation)
        kept = points_of(situation.onward) if situation.onward else {}
        lies = {name: kept.get(name, point.home) for name, point in self._station.points.items()}
        for name in dict.fromkeys(f.element for f in self._faults):
            if name in points and name not in kept and lies[name] == points[name]:
                lies[name] = away = OTHER[points[name]]
                yield f"operator {name} S{SIGN[away]}"
                yield from (f"expect {name} {away} within {self._throwing}", f"wait {self._answer}")
        yield from self._inject()
        stops = any(self._stops(f, route, lies) for f in self._plain)
        hidden = [] if stops else self._under_faults(route)
        yield from (f"occupy {section}" for section in hidden)
        yield from (f"wait {self._answer}", f"operator {route.name} SET")
        practice = self._practice
        slack = practice.lamp_proving + 2 * practice.reaction
        enough = time(setting_time(self._station, route) + slack)
        if stops:
            yield f"expect {route.signal} stop for {enough}"
            yield from self._control(situation)
        elif lamp := [*self._lamp_demands(situation)]:
            yield f"expect {' and '.join(lamp)} within {time(self._limit(route) + slack)}"
        else:
            yield f"wait {enough}"

    def _clear(self, situation: Situation) -> Steps:
        route = situation.route
        yield from self._cleared(situation)
        yield from self._inject()
        if any(self._stops(fault, route, None) for fault in self._plain):
            points = points_of(route)
            alarms = [a for f in self._plain for a in self._alarms(f, points.get(f.element))]
            yield f"expect {route.signal} stop within {self._answer}"
            if alarms:
                yield f"expect {' and '.join(alarms)} within {self._proving}"
        elif lamp := [*self._lamp_demands(situation)]:
            yield f"expect {' and '.join(lamp)} within {self._proving}"
        else:
            yield f"wait {self._proving}"
            for section in self._under_faults(route):
                yield from (f"occupy {section}", f"wait {self._proving}")

    def _passing(self, situation: Situation) -> Steps:
        """The fault comes with a train in the first section. Then the train runs on."""
        route = situation.route
        first, *rest = route.sections
        yield from self._cleared(situation)
        yield from (f"occupy {first}", f"wait {self._answer}")
        yield from self._inject()
        yield f"wait {self._answer}"
        holds = len(self._faults) == 1 and self._table.detected(*route.sections)[:1] == [first]
        yield from self._try_points(route, demand=holds and bool(self._table.detected(*rest)))
        for behind, section in zip(route.sections, rest, strict=False):
            yield from (f"occupy {section}", f"wait {self._answer}", f"vacate {behind}")
        yield f"wait {self._answer}"
        yield from self._try_points(route, demand=False)

    def _cancelling(self, situation: Situation) -> Steps:
        """The fault comes after RC, while an approaching train holds the route."""
        route, practice = situation.route, self._practice
        approach = self._table.detected(*route.approach)[:1]
        yield from self._cleared(situation)
        for section in approach:
            yield from (f"occupy {section}", f"wait {self._answer}")
        yield from (
            f"operator {route.name} RC",
            f"expect {route.signal} stop within {self._answer}",
        )
        yield from self._inject()
        waited = practice.cancel_clear + 2 * practice.reaction
        yield f"wait {time(waited)}"
        long = practice.cancel_train if route.kind == "train" else practice.cancel_shunt
        holds = bool(approach) and len(self._faults) == 1 and long > 3 * waited
        yield from self._try_points(route, demand=holds)

    # Parts of cases

    def _provide(self, situation: Situation) -> Steps:
        routes = (route for route in (situation.route, situation.onward) if route)
        wanted = {wire: value for route in routes for wire, value in route.requires.items()}
        odd = {w: value for w, value in wanted.items() if self._table.plain_inputs[w] != value}
        yield from (f"set {word(wire)} {value}" for wire, value in odd.items())
        if odd:
            yield f"wait {self._answer}"

    def _limit(self, route: Route) -> float:
        return clearing_limit(self._station, route)

    def _set(self, route: Route, situation: Situation) -> Steps:
        signals = [route.signal]
        if route is situation.route:
            signals += self._table.distants[route.signal]
        shown = " and ".join(f"{signal} {situation.aspects[signal]}" for signal in signals)
        yield f"operator {route.name} SET"
        yield f"expect {shown} within {time(self._limit(route))}"

    def _cleared(self, situation: Situation) -> Steps:
        yield from self._provide(situation)
        for route in (situation.onward, situation.route):
            if route:
                yield from self._set(route, situation)
        yield f"wait {time(self._practice.lamp_proving)}"

    def _inject(self) -> Steps:
        yield from (f"fault {fault}" for fault in self._faults)

    def _under_faults(self, route: Route) -> list[str]:
        """The faulty sections. What is wrong with them may show only under a vehicle."""
        needed = must_be_clear(route)
        return list(dict.fromkeys(f.element for f in self._faults if f.element in needed))

    def _control(self, situation: Situation) -> Steps:
        """With the cause removed, the same command must work."""
        route, practice = situation.route, self._practice
        yield from ("repair all", f"wait {self._answer}")
        for name in dict.fromkeys(fault.element for fault in self._faults):
            if name in self._station.points:
                yield f"operator {name} ZRV"
        yield f"operator {route.name} RC"
        yield f"wait {time(max(practice.cancel_clear, practice.throw_limit) + practice.reaction)}"
        for name in dict.fromkeys(fault.element for fault in self._faults):
            if self._table.has(name, "RES"):
                yield from (f"operator {name} RESET", f"wait {self._proving}")
            elif point := self._station.points.get(name):
                # One that has stopped between its ends has to be driven to one.
                yield from (f"operator {name} S{SIGN[point.home]}", f"wait {self._throwing}")
        yield from self._set(route, situation)

    def _try_points(self, route: Route, *, demand: bool) -> Steps:
        still = []
        for point, position in route.points.items():
            away = OTHER[position]
            yield f"operator {point} S{SIGN[away]}"
            coils = self._table.wires(point, "SP" if away == "plus" else "SM")
            still += [f"{word(coil)} 0" for coil in coils]
        if route.points:
            held = f"expect {' and '.join(still)} for" if demand and still else "wait"
            yield f"{held} {self._answer}"

    # Demands

    def _stops(self, fault: Fault, route: Route, lies: Mapping[str, Position] | None) -> bool:
        """Whether the signal may not be clear with it. `lies` has the points, if before SET."""
        table, name = self._table, fault.element
        if position := points_of(route).get(name):
            moves = lies is not None and lies[name] != position
            fails = moves and effects.throw_alarm(table, fault, position)
            # A slow point does arrive, if the unit lets it run on.
            stays = bool(fails) and not fault.is_own("slow")
            return stays or effects.loses_detection(table, fault, position)
        if name in route.requires:
            return fault.kind == f"stuck-{1 - route.requires[name]}"
        if name in route.crossings:
            return effects.unproves_crossing(table, fault, closing=lies is not None)
        if name in route.key_locks:
            return effects.frees_key(table, fault)
        if lies is None and route.kind == "shunt" and [name] == table.detected(*route.sections)[:1]:
            # Only a clear section behind the signal tells this from a consist that is passing.
            behind = self._station.signals[route.signal].from_section
            if not (behind and table.detected(behind)):
                return False
        return name in must_be_clear(route) and effects.reads_occupied(table, fault)

    def _alarms(self, fault: Fault, lies: Position | None) -> Steps:
        if lies and effects.loses_detection(self._table, fault, lies):
            section = self._station.points[fault.element].section
            forced = fault.is_own("cut-through") and self._table.detected(section)
            yield f"alarm {fault.element} {'cut-through' if forced else 'detection-lost'}"

    def _lamp_demands(self, situation: Situation) -> Steps:
        """The alarm, and a more restrictive aspect which does without the lamp."""
        fault = self._faults[0]
        name, aspect = fault.element, situation.aspects.get(fault.element, "")
        if len(self._faults) > 1 or not aspect or not effects.darkens(self._table, fault, aspect):
            return
        yield f"alarm {name} lamp-failure"
        distant = self._station.signals[name].kind == "distant"
        if distant and effects.lamp_of(fault) == "yellow":
            return
        allowed = ["line/stop", "dark"] if distant else ["stop"]
        if self._practice.fallback == "restrictive":
            states = states_of(self._station, name)
            lower = (s for s in states if _no_more(s, aspect) and s not in allowed)
            allowed += [state for state in lower if effects.lamp_of(fault) not in lamps_of(state)]
        yield f"{name} {' or '.join(allowed)}"


def _no_more(aspect: str, than: str) -> bool:
    if "/" not in aspect or "/" not in than:
        return False
    pairs = zip(aspect.split("/"), than.split("/"), strict=True)
    return all(SPEEDS.index(one) <= SPEEDS.index(other) for one, other in pairs)
