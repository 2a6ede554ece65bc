"""A route that is set: what it locks, whether its signal may clear, and how it ends."""

import math
from collections.abc import Iterable, Mapping
from typing import TypeVar

from bench.virtual import aspects
from bench.virtual.block_signals import BlockSignal
from bench.virtual.consent import Consent
from bench.virtual.crossings import Crossing
from bench.virtual.element import CYCLE, Refusal
from bench.virtual.elements import Elements
from bench.virtual.local import KeyLock
from bench.virtual.passage import Passage
from bench.virtual.points import Point
from bench.virtual.sections import Section
from bench.virtual.signals import Signal
from field_sim import layout
from field_sim.blocks import next_signal

T = TypeVar("T")


class Route:
    """Made for one setting of one row of the table. It takes nothing until `lock`."""

    def __init__(self, plan: layout.Route, elements: Elements, now: float) -> None:
        self.plan = plan
        self.name = plan.name
        self.shunt = plan.kind == "shunt"
        self.speed = aspects.signalled_speed(plan.speed)
        self.asked_at = now
        self.defects = elements.frame.defects
        self._practice = elements.frame.practice
        self._resolve(elements)
        self.locked = list(self.sections)
        """The sections that have not released yet."""
        self.passage = Passage(
            self.sections, onto_vehicles=self.shunt, gullible="shunt-loss-mid-route" in self.defects
        )
        self.permits = False
        """Its signal may show a proceed aspect."""
        self.stopped = False
        """Its signal stays at stop until DN."""
        self.released = False
        self._signalled = False
        self._approached = False
        self._needs_nuz = False
        self._cancelled_at: float | None = None
        self._nuz_due = math.inf
        self._ripe_at: dict[Section, float] = {}
        """When each section that the train is done with releases."""
        self._awaited = [c for c in self.crossings if not c.strike_in(self._approach)]
        self.closing = list(self._awaited)
        """The crossings that it needs closed by now."""
        blind = "approach-edge-only" in self.defects
        self._unnoticed = [section for section in self._approach if blind and section.occupied]

    def _resolve(self, elements: Elements) -> None:
        plan, station = self.plan, elements.station
        [signal] = self._find([plan.signal], elements.signals)
        if not isinstance(signal, Signal):
            raise Refusal(f"{plan.signal} is a distant signal")
        self.signal = signal
        self._is_first = plan.name == next(iter(station.routes))
        self._next = elements.signals.get(next_signal(station, plan))
        self._open_line = plan.to in station.sections and station.sections[plan.to].open_line
        self.sections = self._find(plan.sections, elements.sections)
        self.overlap = self._find(self._unless("no-overlap", plan.overlap), elements.sections)
        self.fouling = self._find(self._unless("no-fouling", plan.fouling), elements.sections)
        self._approach = self._find(plan.approach, elements.sections)
        behind = elements.sections.get(station.signals[plan.signal].from_section or "")
        self._behind = [s for s in ([behind] if behind else self._approach) if s.detected]
        self.crossings = self._find(plan.crossings, elements.crossings)
        self.key_locks = self._find(plan.key_locks, elements.key_locks)
        wires = self._find(self._unless("requires-ignored", plan.requires), elements.wires)
        self._wires = {wire: plan.requires[wire.name] for wire in wires}
        self._consents = [c for c in elements.consents.values() if plan.requires.get(c.line.held)]
        self.points: dict[Point, layout.Position] = {}
        """Those that it still locks."""
        for name, position in (
            *plan.points.items(),
            *self._unless("no-flank-protection", plan.flank.items()),
            *self._unless("no-overlap", plan.overlap_points.items()),
        ):
            [point] = self._find([name], elements.points)
            if point.derailer and "derailer-ignored" in self.defects:
                continue
            if point.plan.by_hand and "hand-point-ignored" in self.defects:
                continue
            if self.points.setdefault(point, position) != position:
                raise Refusal(f"the table wants {name} both ways")

    def _unless(self, defect: str, entries: Iterable[T]) -> Iterable[T]:
        return () if defect in self.defects else entries

    @staticmethod
    def _find(names: Iterable[str], among: Mapping[str, T]) -> list[T]:
        try:
            return [among[name] for name in dict.fromkeys(names)]
        except KeyError as error:
            raise Refusal(f"the table names {error.args[0]}, which does not exist") from None

    @property
    def cancelled(self) -> bool:
        return self._cancelled_at is not None

    @property
    def ending(self) -> bool:
        return self.cancelled or self._nuz_due < math.inf

    @property
    def wakes(self) -> float:
        """When it must next be stepped, though nothing happens."""
        return min((self._due, *self._ripe_at.values()))

    @property
    def _due(self) -> float:
        """When a timer releases it."""
        if self._cancelled_at is None:
            return self._nuz_due
        practice = self._practice
        unwatched = not self._approach and practice.cancel_no_approach == "long"
        if not self._signalled:
            delay = -CYCLE
        elif (self._approached or unwatched) and "cancel-ignores-approach" not in self.defects:
            delay = practice.long_delay(self.plan.kind)
        else:
            delay = practice.cancel_clear
        return min(self._cancelled_at + delay, self._nuz_due)

    def speed_ahead(self) -> int:
        if self._next:
            return self._next.speed
        return aspects.LINE if self._open_line else aspects.STOP

    def undifferentiated(self, section: Section) -> bool:
        """Whether only NUZ, or the train coming back, will release that section."""
        return self._nuz_due < math.inf or (
            section in self.passage.reached and not section.occupied
        )

    def broken(self, *, locked: bool = True) -> str | None:
        """The first condition that does not hold. Points and crossings may still be moving."""
        if self.signal.lost:
            return f"the inputs of {self.signal.name} are lost"
        expected = self.passage.reached if self.shunt else ()
        for section in (*self._must_be_clear(), *self.overlap, *self.fouling):
            if section.occupied and (section.lost or section not in expected):
                return f"section {section.name} is occupied"
        for point, position in self.points.items():
            if point.cut_through:
                return f"{point.name} is cut through"
            if point.lost or point.heading is None:
                return f"{point.name} has no detection"
            if point.handed_over:
                return f"{point.name} is under local control"
            wrong = point.heading != position and (locked or point.plan.by_hand)
            if wrong and "wrong-lie-accepted" not in self.defects:
                return f"{point.name} is not in {position}"
        for key_lock in self._unless("key-not-checked", self.key_locks):
            if not key_lock.secure:
                return f"the key of {key_lock.name} is not locked"
        for wire, value in self._wires.items():
            if not wire.has(value):
                return f"{wire.name} is not {value}"
        for consent in self._consents:
            if consent.granting and "consent-given-under-route" not in self.defects:
                return f"the consent of {consent.line.name} is being granted"
        for crossing in self.crossings:
            if crossing.failed:
                return f"crossing {crossing.name} has failed"
        return None

    def lock(self, now: float) -> None:
        """Throw the points and take everything, or refuse and take nothing."""
        if reason := self.broken(locked=False):
            raise Refusal(reason)
        for section in self.sections:
            if section.emergency_locked and not self._practice.routes_over_zav:
                raise Refusal(f"{section.name} is under emergency locking")
        throws = {m: way for p, to in self.points.items() for m, way in p.movers(to).items()}
        for point, position in throws.items():
            if self.points.get(point, position) != position:
                raise Refusal(f"the table wants {point.name} both ways")
            point.check_free()
        for point, position in throws.items():
            point.throw(now + CYCLE, position)
        held: list[Section | Point | Crossing | KeyLock | Consent] = [*self.sections, *self.points]
        held += [*self.crossings, *self.key_locks, *self._consents]
        for element in held:
            element.routes.append(self)
            element.touch()
        self.signal.route = self
        self.signal.forget_failures()
        if isinstance(self._next, BlockSignal) and self._next.retries:
            self._next.forget_failures()

    def signalled(self) -> None:
        """A driver may have seen its signal clear, so it can no longer be cancelled at once."""
        self._signalled = True
        self._watch_approach()

    def clear_again(self) -> None:
        """DN."""
        if self.ending and "dn-in-cancel-delay" not in self.defects:
            raise Refusal(f"route {self.name} is being released")
        self._check_unused()
        if reason := self.broken():
            raise Refusal(reason)
        self.stopped = False
        self.signal.forget_failures()

    def cancel(self, now: float) -> None:
        """RC."""
        self._check_unused()
        for section in self._must_be_clear():
            if section.occupied:
                raise Refusal(f"section {section.name} is occupied")
        if self._practice.cancel_approached == "ignored" and self._train_is_near():
            return
        if "cancel-lost-while-setting" in self.defects and any(p.target for p in self.points):
            return
        if self._cancelled_at is None:
            self._cancelled_at = now + CYCLE
        self._stop_signal()

    def release_in_emergency(self, now: float) -> None:
        """NUZ."""
        if "no-emergency-release" in self.defects:
            raise Refusal("NUZ is not offered")
        delay = self._practice.emergency_release / (10 if self._has("nuz-one-route-short") else 1)
        self._nuz_due = min(self._nuz_due, now + CYCLE + delay)
        self._stop_signal()
        for section in self.locked:
            section.touch()

    def step(self, now: float) -> None:
        if self.passage.follow():
            for crossing in self.crossings:
                crossing.touch()
        self._watch_approach()
        for crossing in (c for c in self.crossings if c not in self.closing):
            if self.passage.entered or any(s.occupied for s in crossing.strike_in(self._approach)):
                self.closing.append(crossing)
                crossing.touch()
        intruded = self._cancelled_at is not None and (
            self.passage.entered or any(section.occupied for section in self._must_be_clear())
        )
        if intruded and "cancel-runs-on" not in self.defects:
            self._cancelled_at = None
            self._needs_nuz = True
        permits = self._may_clear()
        if permits != self.permits:
            self.permits = permits
            self.signal.touch()
        if now >= self._due:
            self._release(self.locked)
        elif self.cancelled and self._approached and self._has("approach-holds-first-only"):
            self._release(self.locked[1:])
        elif free := self._ripe(now, self._done_with()):
            self._release(free)

    def _has(self, defect: str) -> bool:
        """A defect in the data of one route: the table's first."""
        return defect in self.defects and self._is_first

    def _done_with(self) -> list[Section]:
        if not self.passage.entered or "no-sectional-release" in self.defects:
            return []
        # A shunt signal held for a consist keeps its whole route.
        if self.shunt and self.permits and not self._overstays():
            return []
        in_order = "release-out-of-order" not in self.defects
        free = self.passage.releasable(self.locked, in_order=in_order)
        # A train that has been seen to arrive need not stand there until the delay is over.
        behind = (section in free for section in self.locked[:-1] if section.detected)
        if self.sections[-1] in self._ripe_at and all(behind):
            free = list(self.locked)
        return free if self._practice.section_release == "each" or free == self.locked else []

    def _ripe(self, now: float, free: list[Section]) -> list[Section]:
        """Those of them whose delay is over."""
        practice, before = self._practice, self._ripe_at
        if not (free or before):
            return []
        due = {section: before.get(section, now + practice.release_delay) for section in free}
        if (last := self.sections[-1]) in due and last not in before and self.overlap:
            due[last] += practice.overlap_hold
        self._ripe_at = {section: when for section, when in due.items() if when > now}
        return [section for section, when in due.items() if when <= now]

    def _train_is_near(self) -> bool:
        return any(section.occupied for section in self._approach)

    def _must_be_clear(self) -> list[Section]:
        if self.shunt and self.sections and not self.sections[-1].lost:
            return self.sections[:-1]
        return self.sections

    def _check_unused(self) -> None:
        if self.passage.entered or self._needs_nuz:
            raise Refusal(f"a train has entered route {self.name}: it needs NUZ")

    def _stop_signal(self) -> None:
        self.stopped = True
        if self.signal.route is self:
            self.signal.stop()

    def _watch_approach(self) -> None:
        self._unnoticed = [section for section in self._unnoticed if section.occupied]
        if self._signalled and any(s.occupied and s not in self._unnoticed for s in self._approach):
            self._approached = True
        elif self._practice.cancel_drawn_back == "short" or "cancel-delay-shortens" in self.defects:
            self._approached = False

    def _overstays(self) -> bool:
        return self.permits and self.passage.entered and "signal-stays-clear" in self.defects

    def _may_clear(self) -> bool:
        if self.stopped:
            return False
        if self._overstays():
            return True
        if self.passage.entered and not (self.permits and self._consist_passing()):
            self.stopped = True
            return False
        if self.permits and "no-supervision" in self.defects:
            return True
        broken = self.broken()
        if not broken and self._in_place():
            return True
        self.stopped = bool(broken or self.permits) and "signal-clears-again" not in self.defects
        return False

    def _consist_passing(self) -> bool:
        at_head = self._practice.shunt_signal_drops == "head"
        if not self.shunt or at_head or "shunt-signal-drops-early" in self.defects:
            return False
        first = self.passage.reached[0]
        if not self._behind:
            return first.occupied and first is not self.sections[-1]
        return first.occupied and any(section.occupied for section in self._behind)

    def _in_place(self) -> bool:
        if any(point.target for point in self.points):
            return False
        unwaited = not self.defects.isdisjoint(("crossing-never-closes", "crossing-closes-late"))
        return unwaited or all(c.state == "closed" for c in self.crossings if c in self._awaited)

    def _release(self, sections: list[Section]) -> None:
        """With the last of its sections goes all else that it holds."""
        self.locked = [section for section in self.locked if section not in sections]
        self.released = not self.locked
        for section in sections:
            section.routes.remove(self)
            section.touch()
        for point in [p for p in self.points if self.released or self._ran_over(p)]:
            del self.points[point]
            point.routes.remove(self)
            point.touch()
        for crossing in [c for c in self.crossings if self.released or self._is_past(c)]:
            self.crossings.remove(crossing)
            crossing.leave(self, self._road(crossing) or crossing.sections)
        if self.released:
            for key_lock in self.key_locks:
                key_lock.routes.remove(self)
            for consent in self._consents:
                consent.routes.remove(self)
        if self.signal.route is self and (self.released or not self._overstays()):
            self.stopped, self.permits = True, False
            self.signal.route = None
            self.signal.touch()

    def _ran_over(self, point: Point) -> bool:
        if point.name not in self.plan.points or point.section not in self.sections:
            return False
        later = {"section": 0, "later": 1, "route": len(self.sections)}
        last = self.sections.index(point.section) + later[self._practice.point_release]
        return last < len(self.sections) and self.sections[last] not in self.locked

    def _road(self, crossing: Crossing) -> list[Section]:
        return [section for section in crossing.sections if section in self.sections]

    def _is_past(self, crossing: Crossing) -> bool:
        road = self._road(crossing)
        return bool(road) and not any(section in self.locked for section in road)
