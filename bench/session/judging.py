"""Verdicts on expectations, from what was sampled. What was not observed never passes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from bench.base.timing import Bracket
from bench.base.verdicts import PASSED, Outcome, Verdict
from bench.config.quantities import format_duration
from bench.session.blame import blamed
from bench.session.facts import ALWAYS, WIRE, Channel, Condition
from bench.session.screen import ALARMS
from bench.session.session import Session

_AT_ONCE = 0.1
_LEFT_OVER = "it is left over from before the scenario or the last command"
_NO_MEANS_FOR = "`no` with no time means from now on; to wait for it to end, add `within`"


@dataclass(frozen=True)
class Expectation:
    """Conditions that must all be true together, and when."""

    conditions: tuple[Condition, ...]
    within: float | None = None
    after: float | None = None
    throughout: float | None = None

    def hold_time(self, default: float) -> float | None:
        """How long it must hold, or None if it must come true."""
        untimed = self.within is None and self.after is None and self.throughout is None
        if untimed and any(condition.negative for condition in self.conditions):
            return default
        return self.throughout

    def limit(self, default: float) -> float:
        return (self.after or 0.0) + default if self.within is None else self.within

    def wording(self, default: float) -> str:
        what = " and ".join(f"{c.subject} {c.wanted}" for c in self.conditions)
        if (hold := self.hold_time(default)) is not None:
            return f"{what} for {format_duration(hold)}"
        after = f" after {format_duration(self.after)}" if self.after else ""
        unstated = ", the rig's default" if self.within is None else ""
        return f"{what}{after} within {format_duration(self.limit(default))}{unstated}"


async def judge(session: Session, expectation: Expectation) -> Outcome:
    screen = session.screen
    if screen is None or not screen.by_picture:
        return await _each_part(session, expectation)
    conditions, holds = expectation.conditions, expectation.hold_time(1.0) is not None
    outcome = await _each_part(session, expectation)
    absent = tuple(c for c in conditions if c.key[1] == ALARMS and c.negative)
    if outcome.verdict == "pass" and absent and not holds:
        # A message has no end to see, but a unit that is not content sends another.
        quiet = Expectation(absent, throughout=session.station.practice.reaction)
        if (later := await _each_part(session, quiet)).verdict != "pass":
            outcome = later
    doubt = screen.doubt(conditions, outcome) if outcome.verdict in ("pass", "fail") else ""
    if (
        outcome.verdict == "pass"
        and holds
        and any(c.key[1] == ALARMS for c in {*conditions} - {*absent})
    ):
        doubt = "a message comes once, and does not show that its alarm lasts"
    if outcome.verdict == "pass" and absent:
        outcome = replace(outcome, message="no new message came; an older alarm may still stand")
    expected = expectation.wording(session.limits.within)
    return Outcome("inconclusive", doubt, expected, outcome.seen) if doubt else outcome


async def _each_part(session: Session, expectation: Expectation) -> Outcome:
    """A part that cannot be observed does not save the others from failing."""
    judging = _Judging(session, expectation)
    outcome = await _judge(session, expectation, judging)
    rest = tuple(c for c in expectation.conditions if c not in judging.unseen)
    if outcome.verdict == "inconclusive" and judging.unseen and rest:
        hold = expectation.hold_time(session.limits.within)
        other = await _each_part(session, replace(expectation, conditions=rest, throughout=hold))
        return other if other.verdict == "fail" else outcome
    return outcome


async def _judge(session: Session, expectation: Expectation, judging: "_Judging") -> Outcome:
    conditions = expectation.conditions
    if session.screen is None and any(c.on_screen for c in conditions):
        judging.unseen = [condition for condition in conditions if condition.on_screen]
        return judging.outcome("inconclusive", "the rig has no operator link to read the screen by")
    if session.link_is_cut and not all(c.on_screen for c in conditions):
        return judging.outcome("inconclusive", "the link is cut, so the outputs cannot be read")
    if session.link_is_cut and any(t >= session.cut_at for t in session.commanded_at.values()):
        return judging.outcome("inconclusive", "the link is cut, so the field missed a command")
    if (hold := expectation.hold_time(session.limits.within)) is not None:
        outcome = await judging.throughout(hold)
    else:
        outcome = await judging.comes_true(expectation.limit(session.limits.within))
    for partner in session.partners:
        await partner.verify()
    return outcome


class _Judging:
    def __init__(self, session: Session, expectation: Expectation) -> None:
        self.unseen: list[Condition] = []
        """Those that turned out not to be observable."""
        self._culprits: Sequence[Condition] = expectation.conditions
        self._session = session
        self._facts = session.facts
        self._expectation = expectation
        self._conditions = conditions = expectation.conditions
        self._screen = session.screen if any(c.on_screen for c in conditions) else None
        self._by_picture = bool(self._screen and self._screen.by_picture)
        self._channels: list[Channel] = [self._screen.channel] if self._screen else []
        if not all(c.on_screen for c in conditions):
            self._channels.append(session.outputs)

    def outcome(
        self, verdict: Verdict, why: str = "", seen: str = "", measured: Bracket | None = None
    ) -> Outcome:
        by = self._session.origin_by
        if by and measured:
            measured, why = None, why or f"not timed: {by} gave the command"
        if verdict == "pass":
            return Outcome(message=why, measured=measured) if why or measured else PASSED
        expected = self._expectation.wording(self._session.limits.within)
        if verdict != "fail":
            return Outcome(verdict, why, expected, seen, measured)
        failed = Outcome(verdict, why, expected, seen, measured)
        return blamed(self._session, failed, self._culprits)

    def _sampled_to(self) -> float:
        """Everything that matters here has been read at or after this instant."""
        return min(self._channels[0].last.earliest, self._channels[-1].last.earliest)

    def _unobserved(self) -> Outcome | None:
        for condition in self._conditions:
            value = self._facts.value(condition.key)
            if condition.sees(value):
                continue
            self.unseen = [condition]
            if value is not None:
                seen = f"{condition.subject} {condition.show(value)}"
                return self.outcome("inconclusive", "what is shown does not rule it out", seen)
            why = f"nothing is known of {condition.subject}"
            if condition.on_screen and self._screen:
                why = self._screen.why_not_shown(condition)
            return self.outcome("inconclusive", why)
        return None

    def _gap(self, start: float, end: float) -> Outcome | None:
        # A gap in the outputs stalls the field, and so bears on the screen too.
        outputs = [] if self._session.link_is_cut else [self._session.outputs]
        for channel in (*self._channels, *outputs):
            gap = channel.gap_in(start, end)
            if gap is None and end - channel.last.earliest > self._session.limits.max_gap:
                gap = Bracket(channel.last.earliest, end)
            if gap:
                why = f"the {channel.name} went unread from {gap}, longer than the rig's max_gap"
                return self.outcome("inconclusive", why)
        return None

    # Coming true

    async def comes_true(self, limit: float) -> Outcome:
        session, origin = self._session, self._session.origin

        def check() -> Outcome | None:
            sampled_to = self._sampled_to()
            if sampled_to < origin.latest:
                return None
            if unobserved := self._unobserved():
                # What covers a part of a picture may yet go.
                waits = self._by_picture and sampled_to <= origin.latest + limit
                self.unseen = [] if waits else self.unseen
                return None if waits else unobserved
            unmet = [c for c in self._conditions if not self._met(c)]
            if not unmet:
                return self._timed(limit)
            if sampled_to > origin.latest + limit + self._lag(unmet):
                return self._never(unmet, limit)
            return None

        polled = None if self._by_picture else self._screen
        if polled and polled.channel.last.earliest < origin.latest:
            await polled.refresh()
        return await session.until(check, origin.latest + limit)

    def _lag(self, conditions: Sequence[Condition]) -> float:
        """How much the bench's own polling can have delayed these."""
        session, lags = self._session, [0.0]
        for condition in conditions:
            name = condition.key[0]
            wire = session.station.wires_by_name.get(name)
            if wire is None or wire.direction == "input":
                lags.append(session.lag.get(wire.owner if wire else name, 0.0))
        return max(lags)

    def _met(self, condition: Condition) -> bool:
        if not condition.holds(self._facts.value(condition.key)):
            return False
        return not self._left_over(condition)

    def _left_over(self, condition: Condition) -> bool:
        if not condition.anew:
            return False
        session = self._session
        commanded = session.commanded_at if condition.anew == "command" else {}
        return self._since(condition).latest <= max(
            session.began, commanded.get(condition.key[0], -math.inf)
        )

    def _since(self, condition: Condition) -> Bracket:
        """When its present run of being true began."""
        began = ALWAYS
        for entry in self._facts.backwards(condition.key):
            if not condition.sees(entry.value):
                return Bracket(-math.inf, began.latest)
            if not condition.holds(entry.value):
                break
            began = entry.began
        return began

    def _first(self, condition: Condition) -> Bracket | None:
        """When it was first true since the last action began."""
        first = None
        for entry in self._facts.backwards(condition.key):
            if not condition.sees(entry.value):
                first = first and Bracket(-math.inf, first.latest)
            elif condition.holds(entry.value):
                first = entry.began
            if entry.began.latest <= self._session.origin.earliest:
                break
        return first

    def _timed(self, limit: float) -> Outcome:
        origin, after = self._session.origin, self._expectation.after
        began = [self._since(condition) for condition in self._conditions]
        when = Bracket(max(b.earliest for b in began), max(b.latest for b in began))
        if self._screen:
            when = Bracket(when.earliest - self._lag(self._conditions), when.latest)
        measured = when.since(origin)
        seen = f"it came true {measured} after the last action"
        if after and (early := self._too_soon(after)):
            return early
        if measured.earliest > limit:
            gap = self._gap(origin.earliest, origin.latest + limit)
            return gap or self._too_late(limit, seen, measured)
        waived = self._session.origin_by and self._session.attending.untimed
        if measured.latest > limit and not (waived or self._untimed_by_person()):
            return self.outcome("inconclusive", "it may have been too late", seen, measured)
        if after and (gap := self._gap(origin.earliest, origin.latest + after)):
            return gap
        already = "it was so already" if when.latest < origin.earliest else ""
        old = [c for c in self._conditions if self._since(c).latest <= origin.earliest]
        if after and old:
            already = f"{old[0].subject} was {old[0].wanted} all along, so `after` did not time it"
        return self.outcome("pass", already, measured=measured)

    def _too_soon(self, after: float) -> Outcome | None:
        """Each part is timed by itself, but for those that were true all along beside others."""
        origin, doubt = self._session.origin, None
        changed = [c for c in self._conditions if self._since(c).latest > origin.earliest]
        for condition in changed or self._conditions:
            began = self._first(condition) or ALWAYS
            lag = self._lag([condition]) if condition.on_screen else 0.0
            first = Bracket(began.earliest - lag, began.latest).since(origin)
            seen = f"{condition.subject} {condition.wanted} after {first}"
            if first.latest < after:
                self._culprits = [condition]
                return self.outcome("fail", "too soon", seen, first)
            if first.earliest < after:
                doubt = self.outcome("inconclusive", "it may have been too soon", seen, first)
        return doubt

    def _untimed_by_person(self) -> bool:
        """The scenario states no limit, and a person took their time over the command."""
        return bool(self._session.origin_by) and self._expectation.within is None

    def _too_late(self, limit: float, seen: str, measured: Bracket | None = None) -> Outcome:
        """A failure, unless all came true in time and had ended again before this step looked."""
        origin = self._session.origin
        first = self._first(self._conditions[0]) if len(self._conditions) == 1 else None
        if first and first.latest > origin.earliest and first.since(origin).earliest <= limit:
            # A relay's pulse in a stated time is what was asked for. A state should still stand.
            pulse = self._conditions[0].key[1] == WIRE and self._expectation.within is not None
            in_time = self._untimed_by_person() or (pulse and first.since(origin).latest <= limit)
            if in_time and not self._expectation.after:
                return self.outcome("pass", "it had ended again", measured=first.since(origin))
            why = f"it was so after {first.since(origin)}, but ended again before this step saw it"
            return self.outcome("inconclusive", why, seen)
        return self.outcome("fail", "too late" if measured else "", seen, measured)

    def _never(self, unmet: Sequence[Condition], limit: float) -> Outcome:
        origin, self._culprits = self._session.origin, unmet
        waited = self._session.now - origin.latest
        shown = " and ".join(f"{c.subject} {c.show(self._facts.value(c.key))}" for c in unmet)
        seen = f"{shown}, {waited:.2f} s after the last action"
        if all(condition.holds(self._facts.value(condition.key)) for condition in unmet):
            return self.outcome("inconclusive", _LEFT_OVER, seen)
        return self._gap(origin.earliest, origin.latest + limit) or self._too_late(limit, seen)

    # Holding

    async def throughout(self, duration: float) -> Outcome:
        session = self._session
        start = session.now
        doubt = self._broken_meanwhile(start)
        if self._screen and not self._by_picture:
            await self._screen.refresh()
        # The screen is judged from this read on. A slow one shows as a gap.
        read = session.now + (self._screen.age if self._screen else 0.0)
        end = read + duration
        if any(self._left_over(c) for c in self._conditions):
            doubt = self.outcome("inconclusive", _LEFT_OVER)
        # An output that changed just before the end shows in the field a relay's delay later.
        on_field = any(c.key[1] == "state" for c in self._conditions)
        settle = session.station.relay_delay + 1e-6 if on_field else 0.0
        looked_at, over = start, math.inf

        def check() -> Outcome | None:
            nonlocal looked_at, over, doubt
            for condition in self._conditions:
                if broken := self._broken(
                    condition, read if condition.on_screen else start, end, looked_at
                ):
                    if broken.verdict == "fail":
                        return broken
                    doubt = doubt or broken
            if (sampled_to := self._sampled_to()) < start:
                return None
            looked_at = session.now
            if over == math.inf and sampled_to >= end:
                over = looked_at + settle
            if unobserved := self._unobserved():
                return unobserved
            if looked_at < over:
                return None
            return doubt or self._gap(start, end) or self.outcome("pass")

        return await session.until(check, end)

    def _broken_meanwhile(self, start: float) -> Outcome | None:
        """A slow desk, or person, must not hide what the unit did before the action was over."""
        origin = self._session.origin
        for condition in self._conditions if start - origin.latest < _AT_ONCE else ():
            for entry in self._facts.backwards(condition.key):
                if entry.began.latest <= origin.earliest:
                    break
                if condition.sees(entry.value) and not condition.holds(entry.value):
                    seen = f"{condition.subject} {condition.show(entry.value)}"
                    return self.outcome("inconclusive", "it was not so during the action", seen)
        return None

    def _broken(
        self, condition: Condition, start: float, end: float, looked_at: float
    ) -> Outcome | None:
        """The worst that happened to it since `looked_at`, if anything did."""
        session, value = self._session, self._facts.value(condition.key)
        since = self._facts.began(condition.key).latest
        if since <= start and condition.sees(value) and condition.holds(value):
            return None
        wire = session.station.wires_by_name.get(condition.key[0])
        # The last instant at which each value is known to have still stood.
        polled = wire is not None and wire.direction == "output"
        stood = session.outputs.last.earliest if polled else session.now
        if self._screen and self._by_picture and condition.on_screen:
            # Pictures are believed late, so what is new may be older than the last look.
            polled, stood, looked_at = True, self._screen.channel.last.earliest, start
        result, newest = None, True
        for entry in self._facts.backwards(condition.key):
            if not condition.sees(entry.value):
                why = f"{condition.subject} was not observed throughout"
                return result or self.outcome("inconclusive", why)
            if not condition.holds(entry.value) and entry.began.earliest < end:
                began = entry.began.since(Bracket(start, start))
                when = f"{began} into the step" if began.latest else "from the step's start"
                seen = f"{condition.subject} {condition.show(entry.value)}, {when}"
                if entry.began.latest <= end and max(stood, entry.began.earliest) >= start:
                    hint = "" if began.latest or self._expectation.throughout else _NO_MEANS_FOR
                    self._culprits = [condition]
                    return self.outcome("fail", hint, seen)
                if not newest or entry.began.latest > end:
                    why = "that may have been just outside the time"
                    result = self.outcome("inconclusive", why, seen)
            if entry.began.latest < looked_at or entry.began.latest <= start:
                break
            stood = entry.began.earliest if polled else entry.began.latest
            newest = False
        return result
