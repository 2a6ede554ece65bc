"""Signals: lighting an aspect, proving its lamps, and falling back when one fails."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import TYPE_CHECKING

from bench.virtual import aspects
from bench.virtual.aspects import LINE, STOP, Aspect, Lights
from bench.virtual.element import CYCLE, Echo, Element, Frame, Refusal, View
from field_sim.relays import LAMPS, LIT_WHEN_DROPPED

if TYPE_CHECKING:
    from bench.virtual.routes import Route

_RELAYS = {
    lamp: (f"{letters}S", {prefix: f"{prefix}{letters}P" for prefix in ("", "K", "R")})
    for lamp, letters in LAMPS.items()
}
"""Each lamp's proving input, and its output for each way of lighting it."""


@lru_cache(maxsize=256)
def _lamps_with(ins: frozenset[str], outs: frozenset[str]) -> list[str]:
    return [
        lamp
        for lamp, (proof, outputs) in _RELAYS.items()
        if not outs.isdisjoint(outputs.values()) or (proof in ins and lamp not in LIT_WHEN_DROPPED)
    ]


class _Lamps(Element):
    """The lamps of any signal, and what has failed among them."""

    def __init__(self, frame: Frame, name: str) -> None:
        super().__init__(frame, name)
        self.speed = STOP
        """What it is proved to allow a train; the signals before it announce this."""
        self.announcers: list[_Lamps] = []
        self.lower_parts = aspects.lower_parts({})
        self.upper_parts: Mapping[int, Lights] = {}
        proving = frame.practice.lamp_proving
        self.lamps = {
            lamp: Echo(proving, lamp in LIT_WHEN_DROPPED)
            for lamp in _lamps_with(frozenset(self.ins), frozenset(self.outs))
        }
        self.resting: tuple[str, ...] = LIT_WHEN_DROPPED
        """The lamps of its most restrictive aspect, which are commanded even if they fail."""
        self._lights: Lights = {}
        self._wrong: list[str] = []
        """Lamps whose proving contradicts their command now."""
        self._burnt: set[str] = set()
        self._resting_stuck = False

    def forget_failures(self) -> None:
        """Failed lamps are no longer commanded, so only trying them again can show a repair."""
        self._burnt.clear()
        self._resting_stuck = False
        self.touch()

    @property
    def proved(self) -> bool:
        """It is neither dark nor changing: each lamp has answered as it is commanded."""
        return not self._wrong and all(echo.settled for echo in self.lamps.values())

    def alarms(self) -> tuple[str, ...]:
        return ("lamp-failure",) if self._wrong or self._burnt or self._resting_stuck else ()

    def _proof(self, lamp: str) -> bool:
        on = self.lamps[lamp].on
        return on if "no-lamp-proving" in self.defects else self.read(_RELAYS[lamp][0], on)

    def _prove(self, now: float) -> bool:
        """Judge every lamp, and say whether the signal must stay in its resting aspect."""
        self._wrong = []
        if self.lost:
            return True
        stuck = False
        for lamp, echo in self.lamps.items():
            proof = self._proof(lamp)
            echo.hear(now, proof)
            if echo.settled and proof != echo.on:
                self._wrong.append(lamp)
                stuck = stuck or proof
                if lamp in self.resting:
                    self._resting_stuck = self._resting_stuck or proof
                elif echo.on:
                    self._burnt.add(lamp)
        if self._burnt and self.frame.practice.fallback == "stop":
            return True
        return stuck or self._resting_stuck

    def _proceed(self, here: int, ahead: int) -> Aspect | None:
        if "announces-line-speed" in self.defects:
            ahead = LINE
        parts = self.lower_parts, self.upper_parts
        return aspects.proceed(here, ahead, self._wired, self._burnt.isdisjoint, *parts)

    def _wired(self, lights: Lights) -> bool:
        return all(_RELAYS[lamp][1][prefix] in self.outs for lamp, prefix in lights.items())

    def _light(self, now: float, lights: Lights) -> None:
        """Command these proceed lamps, and no others."""
        if lights == self._lights:
            return
        self._lights = lights
        for lamp in self.lamps:
            if lamp not in LIT_WHEN_DROPPED:
                for prefix, relay in _RELAYS[lamp][1].items():
                    self.drive(relay, lights.get(lamp) == prefix)
                self._command(now, lamp, lamp in lights)

    def _command(self, now: float, lamp: str, on: bool) -> None:
        echo = self.lamps[lamp]
        echo.command(now, on)
        if not self.lost:
            echo.hear(now, self._proof(lamp))

    def _await_proofs(self, now: float) -> None:
        for echo in self.lamps.values():
            if not echo.settled and echo.deadline > now:
                self.wake_at(echo.deadline)


class Distant(_Lamps):
    """Announces its main signal, and rests at a steady yellow."""

    def __init__(self, frame: Frame, name: str) -> None:
        super().__init__(frame, name)
        self.resting = ("yellow",) if "ŽP" in self.outs else ()
        self.main: _Lamps | None = None

    def step(self, now: float) -> None:
        held = self._prove(now)
        aspect = None if held else self._proceed(LINE, self.main.speed if self.main else STOP)
        resting = aspects.CAUTION if self._wired(aspects.CAUTION) else {}
        self._light(now, aspect.lights if aspect else resting)
        self._await_proofs(now)

    def view(self) -> View:
        if "signals" not in self.frame.practice.shows:
            return {}
        if self.lost:
            return {"colour": "violet"}
        return {"colour": "green" if self._lights and self._lights != aspects.CAUTION else "grey"}


class Signal(_Lamps):
    """A main or shunt signal."""

    def __init__(self, frame: Frame, name: str) -> None:
        super().__init__(frame, name)
        self.route: Route | None = None
        self.too_near = False
        """The signal before it must give its warning too."""
        self.needs_white = False
        self.announced_as: Mapping[int, int] = {}
        self._stop_lamps = [lamp for lamp in LIT_WHEN_DROPPED if lamp in self.lamps]
        self._open = False
        """Its stop lamp is commanded out."""
        self._call_on_until = -math.inf
        self._latched = "green-at-power-up" in self.defects and "green" in self.lamps

    def forget_failures(self) -> None:
        super().forget_failures()
        for signal in self.announcers:
            if isinstance(signal, Distant):
                signal.forget_failures()

    @property
    def off(self) -> bool:
        """It is commanded to show more than stop."""
        return bool(self._lights)

    def calling_on(self, now: float) -> bool:
        return now < self._call_on_until

    def stop(self) -> None:
        """STUJ, which is also a part of RC and NUZ."""
        if self.route:
            self.route.stopped = True
        self._latched = False
        self._call_on_until = -math.inf
        self.forget_failures()

    def call_on(self, now: float) -> None:
        """PN."""
        if not self._wired(aspects.CALL_ON):
            raise Refusal(f"{self.name} has no call-on aspect")
        if self.lost:
            raise Refusal(f"the inputs of {self.name} are lost")
        if self.route and not self.route.stopped and self._lights not in ({}, aspects.CALL_ON):
            raise Refusal(f"{self.name} is clear")
        if self.route and self.route.ending:
            raise Refusal(f"route {self.route.name} is being released")
        self._call_on_until = now + CYCLE + self.frame.practice.call_on
        self.forget_failures()

    def step(self, now: float) -> None:
        held = self._prove(now)
        aspect = self._choose(held)
        if aspect or held or "white" in self._burnt:
            self._call_on_until = -math.inf
        calling_on = self.calling_on(now)
        if calling_on:
            self.wake_at(self._call_on_until)
        if self.route and (aspect or calling_on):
            self.route.signalled()
        self._light(now, aspect.lights if aspect else aspects.CALL_ON if calling_on else {})
        at_once = self.frame.practice.stop_lamp_out == "at-once"
        self._open = aspect is not None and (self._open or at_once or self._all_settled())
        for lamp in self._stop_lamps:
            self.drive(_RELAYS[lamp][1][""], self._open)
            self._command(now, lamp, not self._open)
        self._await_proofs(now)
        self._tell_announcers(self._to_announce(aspect) if aspect and self._open else STOP)

    def view(self) -> View:
        if "signals" not in self.frame.practice.shows:
            return {}
        if self.lost:
            return {"colour": "violet"}
        if self._open:
            return {"colour": "white" if self._lights == aspects.SHUNT.lights else "green"}
        return {"colour": "flashing-white" if self._lights == aspects.CALL_ON else "grey"}

    def _choose(self, held: bool) -> Aspect | None:
        route = self.route
        if self._latched:
            return Aspect({"green": ""}, LINE)
        if route is None or not route.permits:
            return None
        # Proceed lamps are first lit beside the stop lamp. Without it, a part of the aspect
        # could be read as a faster one.
        if held or any(lamp in self._wrong for lamp in self._stop_lamps):
            aspect = None
        elif not self._open and not all(self.lamps[lamp].settled for lamp in self._stop_lamps):
            return None
        elif route.shunt:
            usable = self._wired(aspects.SHUNT.lights) and "white" not in self._burnt
            aspect = aspects.SHUNT if usable else None
        else:
            here = LINE if "speed-not-shown" in self.defects else route.speed
            aspect = self._proceed(here, route.speed_ahead())
            if aspect and "indicator-dark" in self.defects:
                lights = {k: v for k, v in aspect.lights.items() if "indicator" not in k}
                aspect = aspect._replace(lights=lights)
            if aspect and self.needs_white and aspect.ahead < LINE and "white" in self._burnt:
                aspect = None
            if aspect and self._repeats(aspect):
                aspect = aspect._replace(lights={**aspect.lights, **aspects.SHUNT.lights})
        if aspect is None and (self.lost or self.alarms()):
            route.stopped = True
            route.permits = False
        return aspect

    def _repeats(self, aspect: Aspect) -> bool:
        usable = self._wired(aspects.SHUNT.lights) and "white" not in self._burnt
        if self.too_near and aspect.ahead < LINE:
            return usable
        return self.frame.practice.repeats_warning and usable and "yellow" in aspect.lights

    def _to_announce(self, aspect: Aspect) -> int:
        speed = self.announced_as.get(aspect.speed, aspect.speed)
        passes_on = self.too_near and "warning-not-passed-on" not in self.defects
        return min(speed, aspect.ahead) if passes_on else speed

    def _all_settled(self) -> bool:
        return all(echo.settled for echo in self.lamps.values())

    def _tell_announcers(self, speed: int) -> None:
        # A lower speed counts at once, a higher one when it is proved. An unchanged one stands
        # while the upper lamps change over, or signals that follow in a ring would never settle.
        if speed < self.speed or (speed > self.speed and self._all_settled()):
            self.speed = speed
            for signal in self.announcers:
                signal.touch()
