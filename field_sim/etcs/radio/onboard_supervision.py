"""What the time and the place do to the train's mode, level and authority."""

import math
from collections.abc import Callable
from dataclasses import replace

from field_sim.etcs.braking.values import dv_warning
from field_sim.etcs.radio import onboard_authority as grants
from field_sim.etcs.radio import onboard_track as tracks
from field_sim.etcs.radio import onboard_values as values
from field_sim.etcs.radio.onboard_sending import BRAKING_AHEAD, DESCRIPTION_DELETED, TIMER, Sender
from field_sim.etcs.radio.onboard_state import (
    AUTHORISED,
    BY_RADIO,
    Authority,
    Grant,
    Level,
    Mode,
    Position,
    State,
    Track,
    TrainData,
)
from field_sim.etcs.radio.values import GROUPS_PER_COUNTRY

Foresight = Callable[[Authority, Position], tuple[float, float]]
"""Where a train at that speed meets the limits I and P for the end of that authority."""

_UNFITTED: dict[Level, Mode] = {"0": "UN", "NTC": "SN"}


class Supervision:
    def __init__(self, state: State, train: TrainData, sender: Sender, foresee: Foresight) -> None:
        self._state, self._train, self._sender, self._foresee = state, train, sender, foresee
        self.not_modelled: list[str] = []

    @property
    def authority(self) -> Authority | None:
        grant = self._state.authority
        return grants.described(self._state, grant, self._train.length) if grant else None

    @property
    def next_due(self) -> float:
        state = self._state
        asked = state.session != "open" or state.request_reason & TIMER
        timers = grants.next_due(state.authority) if state.authority else math.inf
        return min(timers, self._contact_due(), math.inf if asked else self._request_due())

    def advance(self, now: float, at: Position) -> None:
        state = self._state
        if at.group != state.group:
            self._pass_group(at)
        if any(link.end < at.least for link in state.track.links):
            self._doubt_linking("an announced balise group was not found")
        if state.next_values and at.front >= state.next_values[0]:
            state.parameters = values.with_national_values(state.parameters, state.next_values[1])
            state.next_values = None
        self.follow_level_order(at)
        self._watch_contact(now, at)
        self._choose_mode(now, at)
        if state.authority:
            state.authority, lapsed = grants.timed(state.authority, now, at)
            if lapsed:
                self._shorten(state.authority)

    def reasons(self, now: float, at: Position) -> int:
        """Why the train wants an authority now (3.8.2), as Q_MARQSTREASON."""
        state, ahead = self._state, self._state.parameters.request_ahead
        reasons = state.wishes | (TIMER if now >= self._request_due() else 0)
        if ahead is not None and self._by_radio and (authority := self.authority):
            here = (s.value for s in authority.limits if s.start <= at.front < s.end)
            speed = min([self._train.top_speed, *here])
            indication = self._foresee(authority, replace(at, speed=speed))[0]
            if at.front + (speed + dv_warning(speed)) * ahead >= indication:
                reasons |= BRAKING_AHEAD
        return reasons

    def enter(self, mode: Mode) -> None:
        """Changes to a mode without an authority, and deletes what that deletes (4.10)."""
        state, old = self._state, self._state.track
        kept = Track(restrictions=old.restrictions, slippery=old.slippery)
        state.track = Track() if mode in ("SB", "SH", "SN") else kept
        state.mode, state.authority, state.staff_groups = mode, None, None
        state.contact_brake = state.trip_recognised = state.starting = False
        state.wishes, state.request_reason, state.request_at = 0, 0, math.inf
        if mode == "TR":
            state.track = replace(kept, holes=old.holes)
        else:
            state.emergencies.clear()
            state.next_level = None

    def end_mission(self, now: float, at: Position, mode: Mode) -> None:
        """5.5.3. The RBC then orders the end of the session."""
        state, under_way = self._state, self._state.mode != "SB"
        self.enter(mode)
        state.data_stamps, state.data_acknowledged = [], False
        if state.session == "opening":
            self._sender.forget()  # 3.5.3.8
        elif state.session == "open" and 150 not in state.awaiting:
            state.awaiting = {}
            if under_way:
                self._sender.send_until_answered(now, at, 150)
            else:
                self._sender.close(now, at)  # 5.4.3.2.2

    def delete_beyond(self, place: float) -> None:
        """A.3.4."""
        state = self._state
        state.track = tracks.cut(state.track, place)
        if state.next_values and state.next_values[0] > place:
            state.next_values = None

    def follow_level_order(self, at: Position) -> None:
        state = self._state
        if state.next_level and at.front >= state.next_level[0] and state.mode != "SH":
            (_, level, state.national_system), state.next_level = state.next_level, None
            self.set_level(level)

    def set_level(self, level: Level) -> None:
        state = self._state
        if level == "1" != state.level:  # 4.9.1.3
            state.parameters = values.reset(state.parameters, "request", "report")
            state.report_places = ()
        if level in BY_RADIO and state.level not in BY_RADIO:
            state.awaiting.pop(136, None)
            if state.session != "open":  # 3.16.3.4.1.1
                state.contact_at = math.inf
        state.level = level

    @property
    def _by_radio(self) -> bool:
        return self._state.mode in AUTHORISED and self._state.level in BY_RADIO

    def _shorten(self, grant: Grant) -> None:
        """The train has itself shortened its authority, and asks for a new one (3.8.2.7.3)."""
        self._state.authority = grant
        self._state.wishes |= DESCRIPTION_DELETED
        self.delete_beyond(grant.supervised)

    def _pass_group(self, at: Position) -> None:
        state, group = self._state, at.group
        state.group = group
        if group is None:
            return
        if state.level == "1" and state.authority:
            self.not_modelled.append("what a balise group says in level 1")
        countries = state.parameters.countries
        if countries and group.identity // GROUPS_PER_COUNTRY not in countries:  # 3.18.2.5
            state.parameters = values.without_national_values(state.parameters)
        if state.staff_groups is not None and group.identity not in state.staff_groups:
            self.enter("TR")  # 4.6.3, condition 36
        links = state.track.links
        if links and links[0].value == group.identity:
            state.track = replace(state.track, links=links[1:])
            slack = state.parameters.national.q_nvlocacc
            near = links[0].start - slack <= group.at <= links[0].end + slack
            if not near or links[0].nominal != group.nominal:
                self._doubt_linking("a balise group was not as announced")

    def _doubt_linking(self, why: str) -> None:
        self.not_modelled.append(f"the linking reaction ({why})")
        self._state.track = replace(self._state.track, links=())

    def _watch_contact(self, now: float, at: Position) -> None:
        """3.16.3.4."""
        state, was_inside = self._state, self._state.in_hole
        state.in_hole = any(s.start <= at.most and at.front <= s.end for s in state.track.holes)
        if was_inside or state.in_hole or state.contact_at == math.inf:
            state.contact_at = now
        if now >= self._contact_due():
            state.contact_lost = state.contact_reacted = True
            state.contact_brake = state.parameters.contact_reaction == "service brake"
            if state.parameters.contact_reaction == "trip":
                self.enter("TR")
        if state.contact_brake and state.authority and at.speed == 0:
            state.contact_brake = False  # 3.14.1.7
            self._shorten(grants.cut(state.authority, at.front, at.most))

    def _contact_due(self) -> float:
        state = self._state
        watched = self._by_radio and not state.contact_reacted and not state.in_hole
        return state.contact_at + state.parameters.contact_time if watched else math.inf

    def _request_due(self) -> float:
        grant, before = self._state.authority, self._state.parameters.request_before
        return grants.lapses(grant) - before if grant and before is not None else math.inf

    def _choose_mode(self, now: float, at: Position) -> None:
        """4.6. The driver acknowledges as soon as that is asked for."""
        state = self._state
        unfitted, grant = _UNFITTED.get(state.level), state.authority
        overrun = state.mode == "SR" and grant and at.front > grant.end
        if unfitted and state.mode not in ("SB", "SH", "TR", unfitted):
            self.enter(unfitted)
            self.not_modelled.append(f"running in level {state.level}")
        elif overrun or (not unfitted and state.mode in _UNFITTED.values()):
            self.enter("TR")
        elif state.mode in AUTHORISED:
            self._enter_areas(at)
            self._enter_crossings(at)
            track, authority = state.track, self.authority
            undescribed = any(p and at.front < p[0].start for p in (track.speeds, track.gradients))
            if state.mode == "SH":
                self.end_mission(now, at, "SH")
            elif undescribed or (authority and at.least > authority.end):
                self.enter("TR")

    def _enter_areas(self, at: Position) -> None:
        """5.9 and 5.19. Shunting is not acknowledged, so the train stops before it if it can."""
        state, areas = self._state, []
        mode: Mode = "FS"
        for area in state.track.modes:
            if at.least > area.end:
                continue
            asked = area.start - at.front < area.window and area.mode not in (mode, "SH")
            asked = asked and at.speed < grants.area_speed(state, area)
            if area.entered or asked or at.most >= area.start:
                mode = area.mode
                if not area.entered:
                    area = replace(area, start=min(area.start, at.least), entered=True)
            areas.append(area)
        state.mode, state.track = mode, replace(state.track, modes=tuple(areas))

    def _enter_crossings(self, at: Position) -> None:
        """5.16.2 and 5.16.3."""
        state, crossings = self._state, []
        for crossing in state.track.crossings:
            if not crossing.entered and (authority := self.authority):
                start = crossing.start
                if crossing.window is None:
                    stop = replace(authority, end=start, end_speed=0.0, supervised=start)
                    due = at.front >= self._foresee(stop, replace(at, speed=crossing.value))[1]
                else:
                    due = at.speed == 0 and start - crossing.window <= at.front <= start
                if due:
                    crossing = replace(crossing, start=min(start, at.front), entered=True)
            # One that is overrun stays, so that it trips the train however short it is.
            if at.least <= crossing.end or not crossing.entered:
                crossings.append(crossing)
        state.track = replace(state.track, crossings=tuple(crossings))
