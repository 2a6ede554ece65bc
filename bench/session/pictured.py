"""A desk that is read by its picture: its samples become facts, and its messages alarms."""

import asyncio
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from bench.base.language import said
from bench.base.timing import Bracket
from bench.base.verdicts import Outcome
from bench.operators.base import DeskDropped, PictureDesk, Reply
from bench.operators.jop.colours import VIOLET
from bench.operators.jop.desk import JopDesk
from bench.operators.jop.elements import ITEM
from bench.operators.jop.messages import REFUSAL, Message
from bench.operators.jop.sight import Sample
from bench.operators.orders import Order
from bench.session.facts import ALWAYS, Condition
from bench.session.gestures import gesture_for, is_undrawn
from bench.session.screen import ALARMS, Alarms, Screen
from bench.session.snapshots import Snapshots
from bench.session.standing import Heard, Standing
from field_sim.practice import NO_ALARM

if TYPE_CHECKING:
    from bench.session.session import Session

_STALE = 10.0
"""The picture's lag is timed again before a scenario, if no gesture has timed it for so long."""
_VIRTUAL = "k2002-bench virtual unit"
"""How the virtual JOP names its desktop. Any defects follow."""


class PictureScreen(Screen):
    by_picture = True

    def __init__(self, session: "Session", desk: PictureDesk) -> None:
        assert isinstance(desk, JopDesk)
        super().__init__(session)
        self._desk = desk
        self._standing = Standing()
        self._snapshots = Snapshots(session, desk)
        self._excused = 0.0
        self._readable = False
        self._fresh_at = session.now
        self._watchdog: asyncio.Task[None] | None = None
        self._disputed = [each for each in desk.file.contradictions if not each.accepted.strip()]
        self._been_normal = self._cut_off = False

    async def open(self) -> None:
        await self._desk.open(self)
        self._session.observers.append(self._snapshots)
        self._watchdog = self._session.loop.create_task(self._watch())
        name = str(getattr(self._desk.viewer, "name", ""))
        if name.startswith(_VIRTUAL):
            defects = name.partition("defects:")[2].replace(",", " ").split()
            self._note_virtual({"defects": defects})

    async def close(self) -> None:
        if self._watchdog:
            self._watchdog.cancel()
            await asyncio.wait([self._watchdog])
            await self.flush()
        await self._desk.close()

    async def flush(self) -> None:
        await self._snapshots.flush()

    async def command(self, order: Order) -> tuple[Reply, Bracket]:
        session = self._session
        gesture = gesture_for(session, self._desk.file, order)
        if isinstance(gesture, Reply):
            return gesture, Bracket(session.now, session.now)
        reply, when = await self._desk.work(gesture)
        self._fresh_at = session.now
        route = session.station.routes.get(order.unit)
        name = route.signal if route else order.unit
        if self._desk.sight.elements.looks.get(name) == VIOLET and not self._is_cut_off():
            raise DeskDropped(said(f"{name} is violet, so the desk has no contact with it"))
        if order.command == "ZRV" and self._is_sound(order.unit):
            self._end([(order.unit, self._named("cut-through"))])
        return reply, when

    def _is_cut_off(self) -> bool:
        """Whether this scenario has taken inputs from the unit, which explains violet."""
        session = self._session
        faults = getattr(session.link, "faults", ())
        self._cut_off |= bool(faults) or session.link_is_cut or session.awaits_restart
        return self._cut_off or session.restoring

    async def refresh(self) -> None:
        desk, session = self._desk, self._session
        untimed = session.now - desk.sight.life.measured
        if untimed == math.inf or (session.restoring and untimed > _STALE):
            await desk.time_the_picture()
        asked = session.now
        fresh = await desk.glass.until(
            lambda: self.channel.last.earliest >= asked, desk.settings.down_after
        )
        if not fresh:
            raise desk.down(self._no_samples())

    async def _watch(self) -> None:
        patience = self._desk.settings.down_after
        while (left := self._fresh_at + patience - self._session.now) > 0 or self._desk.is_busy:
            await asyncio.sleep(max(left, 1.0))
        self._session.abort(self._desk.down(self._no_samples()))

    def _no_samples(self) -> str:
        if self._desk.sight.foot.is_full:
            return said("its messages cannot be cleared")
        return said("its picture does not come to rest")

    # What the desk tells

    def sampled(self, sample: Sample) -> None:
        session, kinds = self._session, self._session.station.kinds
        self._is_cut_off()
        self._excused += sample.excused
        self._fresh_at, self.age = session.now, self._desk.sight.life.age
        when = self.channel.sampled(sample.read, self._excused)
        anew = not self.units or sample.foot_readable != self._readable
        self._readable = sample.foot_readable
        for message, line in sample.messages:
            self._hear(message, line, when)
        if anew or sample.changed or sample.messages:
            units = {name: self.units.get(name, {}) for name in kinds}
            for name, look in sample.changed.items():
                units[name] = {ITEM[kinds[name]]: look} if look else {}
            self._update(units, self._alarms(), when)
            if when is ALWAYS:
                # The scenario's snapshot was taken before any picture was believed.
                session.record_change(
                    "screen", sample.read, {"units": units, "alarms": self.alarms}
                )
        session.observed()

    def dropped(self, reason: str) -> None:
        self.drops += 1
        self._session.record("link", what=said("the operator link dropped"), reason=reason)

    def _hear(self, message: Message, line: str, when: Bracket) -> None:
        self._session.record("message", text=line, meaning=message.kind)
        if message.kind == REFUSAL:
            return
        kind = self._named(message.kind)
        for unit in message.units or ("",):
            if self._standing.end(unit, kind) and self.units:
                # A second message is a new alarm, and is timed as one.
                self._update(self.units, self._alarms(), when)
            self._standing.add(Heard(unit, kind, line, when.latest))

    # Alarms

    def _alarms(self) -> Alarms | None:
        return self._standing.alarms if self._readable else None

    def _named(self, kind: str) -> str:
        theirs = self._session.station.practice.alarms.get(kind, kind)
        return kind if theirs == NO_ALARM else theirs.casefold()

    @property
    def raised(self) -> Alarms:
        return self._standing.raised

    def _faulty(self) -> set[str]:
        wires = self._session.station.wires_by_name
        targets = (target for target, _, _ in self._session.field.faults)
        return {wires[name].owner if name in wires else name for name in targets}

    def _is_sound(self, point: str) -> bool:
        lies = self._session.field.states.get((point, "state"))
        return lies in ("plus", "minus") and point not in self._faulty()

    def mended(self, name: str = "") -> None:
        wire = self._session.station.wires_by_name.get(name)
        name, faulty = wire.owner if wire else name, self._faulty()
        kept, lost = self._named("cut-through"), self._named("io-lost")
        self._end(
            [
                (unit, kind)
                for unit, kind in self._standing.heard
                if kind == lost or (name in ("", unit) and kind != kept and unit not in faulty)
            ]
        )

    def forget_messages(self) -> None:
        self._end(list(self._standing.heard))

    def is_in_reverse(self, name: str) -> bool:
        return self._desk.sight.elements.is_in_reverse(name)

    def _end(self, alarms: list[tuple[str, str]]) -> None:
        if sum(self._standing.end(*alarm) for alarm in alarms):
            self._show_alarms()

    def _show_alarms(self) -> None:
        now = self._session.now
        self._update(self.units, self._alarms(), Bracket(now, now))

    async def at_normal(self) -> None:
        self._standing.clear()
        self._cut_off = False
        self._show_alarms()
        if self._been_normal:
            return
        self._been_normal = True
        await self._snapshots.label()
        for each in self._disputed:
            self._session.find("fail", "layout", each.text, "layout-shown", about=list(each.about))

    # What may be concluded

    def lists(self, name: str) -> bool:
        return bool(self.units.get(name)) or is_undrawn(self._session, self._desk.file, name)

    def hidden(self) -> list[str]:
        return [name for name in self._desk.sight.elements.looks if not self.units.get(name)]

    def why_not_shown(self, condition: Condition) -> str:
        unit, facet = condition.key
        if facet == ALARMS:
            if self._desk.file.messages:
                return said("the desk's messages are covered, or cannot be read")
            return said("the desk file does not say where messages come")
        if facet == "screen.locked":
            return said(
                "a JOP does not show that a point is locked; "
                "`k2002-bench characterise` says so under `practice`"
            )
        if unit not in self._desk.sight.elements.looks:
            return said(f"the desk file does not say what {unit} looks like")
        return said(f"{unit} is covered on the screen, or is not recognised")

    def doubt(self, conditions: Sequence[Condition], outcome: Outcome) -> str:
        failed = outcome.verdict == "fail"
        shown = [c for c in conditions if c.on_screen and (not failed or _is_blamed(c, outcome))]
        for condition in shown:
            unit, facet = condition.key
            if facet == ALARMS and (why := self._doubt_of_alarm(condition, failed)):
                return why
            if failed and self._session.facts.value(condition.key) == VIOLET:
                return said(f"{unit} is violet, so the desk has no contact with it")
            for each in () if failed else self._disputed:
                if unit in each.about:
                    return said(f"the desk may draw another element for {unit}: {each.text}")
        return ""

    def _was_violet(self, unit: str) -> str:
        """Since the last action: this element, or any if none is named or it is not drawn."""
        session, looks = self._session, self._desk.sight.elements.looks
        for name in [unit] if unit in looks else looks:
            for entry in session.facts.backwards(
                (name, f"screen.{ITEM[session.station.kinds[name]]}")
            ):
                if entry.value == VIOLET:
                    return name
                if entry.began.latest <= session.origin.earliest:
                    break
        return ""

    def _doubt_of_alarm(self, condition: Condition, failed: bool) -> str:
        unit = condition.key[0]
        about = [h for h in self._standing.heard.values() if "" in (unit, h.unit) or h.unit == unit]
        if failed != condition.negative:
            if not self._is_cut_off() and (name := self._was_violet(unit)):
                return said(f"{name} was violet, so the desk had no contact with it")
            for heard in (heard for heard in about if not heard.kind):
                return said(
                    f'the message "{heard.line}" is not known, and may be that alarm; '
                    "add its wording under `messages` in the desk file"
                )
        elif failed and about and max(h.at for h in about) < self._session.origin.earliest:
            return said("its message came before the last action, and nothing shows that it ended")
        return ""


def _is_blamed(condition: Condition, outcome: Outcome) -> bool:
    return outcome.requirement == "indication" and condition.key[0] in ("", *outcome.about)
