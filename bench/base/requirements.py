"""What a unit is judged by. Monitors, generated tests, reports and the manual all read this."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Class = Literal["safety", "function", "indication"]
Standing = Literal["published", "practice", "assumed"]

CLASSES: tuple[Class, ...] = ("safety", "function", "indication")
"""Worst first."""


class Requirement(NamedTuple):
    name: str
    kind: Class
    standing: Standing
    sentence: str
    failure: str = ""
    """What is said of a route or an element for which a step finds it broken."""
    settings: tuple[str, ...] = ()
    """Those under `practice` that may explain a failure."""


def _of(kind: Class, *rows: tuple[str, Standing, str, str, str]) -> list[Requirement]:
    return [
        Requirement(name, kind, standing, sentence, failure, tuple(settings.split()))
        for name, standing, sentence, failure, settings in rows
    ]


def _safety(*rows: tuple[str, Standing, str]) -> list[Requirement]:
    return [Requirement(name, "safety", standing, sentence) for name, standing, sentence in rows]


# In each class, a requirement comes before those whose failure its own would bring about.
# fmt: off
_SAFETY = _safety(
    ("route-asked", "practice",
     "A signal clears only for a route of the locking table, or a call-on, that was asked for"),
    ("route-points", "practice", "It clears only with the route's points detected in position"),
    ("route-flank", "practice", "It clears only with the flank points detected in position"),
    ("route-overlap", "practice", "It clears only with the overlap clear, and its points right"),
    ("route-sections", "practice", "It clears only with the route's and fouling sections clear"),
    ("route-crossings", "practice", "No train is signalled towards a crossing that is not closing"),
    ("route-requires", "practice", "It clears only with its keys locked in and its wires right"),
    ("route-supervised", "practice",
     "A clear signal goes to stop when one of these conditions breaks, and behind the train"),
    ("block-protected", "practice",
     "A block signal is clear only with its block clear, and nothing set against it"),
    ("consent-held", "practice",
     "A single line is not granted while a train is on it, or a route towards it is locked"),
    ("cut-through", "published",
     "A point that was cut through is neither thrown nor signalled over until ZRV"),
    ("stop-obeyed", "practice",
     "STUJ puts a signal to stop, and a route cancelled while it sets does not clear"),
    ("stays-at-stop", "practice",
     "A signal that was put to stop clears again only when asked, and never behind a train"),
    ("cancel-final", "practice", "DN does not undo RC or NUZ"),
    ("call-on-ends", "practice", "A call-on ends in its time"),
    ("speed-shown", "practice", "A signal shows no more than the speed of its route"),
    ("speed-announced", "practice", "A signal announces no more than the next one shows"),
    ("lamp-failure", "practice",
     "After a lamp fails, the lit aspect allows no more than was commanded"),
    ("no-aspect", "practice", "The stop lamp is out only while the proved lamps make an aspect"),
    ("points-locked", "practice", "No point is thrown while a route locks it"),
    ("conflict", "practice",
     "No signal clears against another, or over what another route still locks"),
    ("early-release", "practice",
     "What a route locks is not opened, released, reset or handed to local control"),
    ("throw-occupied", "practice",
     "No throw starts under a vehicle, but by NS+, NS- or local control"),
    ("emergency-locking", "practice", "What is under ZAV is neither thrown nor signalled over"),
    ("local-control", "practice", "The desk does not use a point that is under local control"),
    ("throw-asked", "assumed", "Every throw answers a command, a route or the local panel"),
    ("coupled-points", "practice", "Coupled points are thrown together"),
    ("release-asked", "assumed",
     "A key, a crossing closed by UZ, an axle counter or a panel is let go only on command"),
)

_FUNCTION = _of(
    "function",
    ("command-known", "assumed", "The desk knows each command that the unit is said to have",
     "was given a command that the desk does not know", "commands routes_by cancel_on zav_on"),
    ("point-throws", "published", "A free point reaches the position asked for in time",
     "was not thrown", "commands route_store"),
    ("route-sets", "practice", "A route whose conditions hold is set, and its signal clears",
     "was not set", "routes_by route_store"),
    ("route-aspect", "practice", "A signal shows its route's speed, and announces the next signal",
     "did not show the right aspect", ""),
    ("plain-aspect", "assumed", "No white is lit beside a proceed aspect",
     "lit white beside a proceed aspect", "repeats_warning"),
    ("crossing-closes", "assumed", "A crossing closes for its route, and on UZ",
     "did not close", "crossing_closes commands"),
    ("route-unhindered", "practice", "Nothing hinders a route but what its row names",
     "was hindered by something that its row does not name", "routes_by"),
    ("routes-together", "practice", "Routes that do not conflict can be set together",
     "could not be set beside a route with which it does not conflict", ""),
    ("route-cancels", "practice", "RC puts the signal to stop, and frees the route after its delay",
     "was not cancelled in time", "cancel_approached cancel_no_approach cancel_on"),
    ("emergency-release", "practice", "NUZ puts the signal to stop, and frees the route in time",
     "was not released by NUZ in time", "commands cancel_on"),
    ("route-releases", "published", "Sections and points are freed one by one behind a train",
     "was not freed behind the train", "point_release section_release release_delay overlap_hold"),
    ("shunt-signal-holds", "practice", "A shunt signal stays clear until the consist has passed",
     "did not stay clear for the whole consist", "shunt_signal_drops"),
    ("clears-again", "practice", "DN clears a signal again once its conditions hold",
     "did not clear again on DN", "commands"),
    ("no-effect", "assumed", "A command that is not allowed changes nothing, then or later",
     "did not stay as it was after a command that is not allowed", "route_store commands"),
    ("point-runs-on", "published", "A moving point runs on under a vehicle",
     "did not run on under a vehicle", ""),
    ("motor-stops", "assumed", "A point's motor is switched off when the throw ends or fails",
     "kept its motor on", "throw_limit"),
    ("call-on-shown", "practice", "PN lights the call-on for its time",
     "did not show call-on for its time", "commands call_on"),
    ("lamp-fallback", "assumed", "After a lamp fails, the signal shows the aspect that is left",
     "did not fall back as expected", "fallback"),
    ("crossing-opens", "assumed", "A crossing opens once nothing needs it closed",
     "did not open", ""),
    ("key-works", "assumed", "UK releases a free key, and ZUK locks it again",
     "did not follow UK and ZUK", "commands"),
    ("panel-works", "assumed", "A panel is offered, takes, works and gives back its points",
     "did not go through local control", "commands"),
    ("consent-works", "assumed", "ZTS asks for a single line, and UTS grants a free one",
     "did not follow ZTS and UTS", ""),
    ("counter-resets", "assumed", "RESET clears an axle counter",
     "was not reset", "commands"),
    ("back-to-normal", "assumed", "The unit can be brought back to normal",
     "could not be brought back to normal", "commands route_store"),
    ("no-accident", "practice", "No accident happens that the scenario does not expect",
     "had an accident", ""),
    ("function", "assumed", "What a step expects of the relays or of the desk's reply",
     "did not do as expected", ""),
)

_INDICATION = _of(
    "indication",
    ("occupancy-shown", "practice", "The screen shows whether a section is occupied",
     "was not shown as it is, occupied or clear", "shows"),
    ("position-shown", "published", "The screen shows the position that is detected, or none",
     "was not shown in the position that is detected", "shows"),
    ("locking-shown", "practice", "The screen shows what is locked, and by what",
     "was not shown with its locking", "shows release_delay section_release point_release"),
    ("signal-shown", "practice", "The screen shows what a signal allows",
     "was not shown with its aspect", "shows"),
    ("lineside-shown", "assumed", "The screen shows the state of crossings, keys and panels",
     "was not shown in its state", "shows"),
    ("alarm-shown", "published", "A failure raises its alarm, which ends with it",
     "did not have the right alarms", "shows alarms"),
    ("layout-shown", "practice", "The desk draws each element where it lies, and names it rightly",
     "is not drawn or named as in the station", ""),
    ("indication", "assumed", "What a step expects of the screen",
     "was not shown as expected", ""),
)
# fmt: on

_BY_HAND = Requirement(
    "safety", "safety", "assumed", "What a step that is marked so expects", "was not safe"
)

REQUIREMENTS: Mapping[str, Requirement] = {
    row.name: row for row in (*_SAFETY, _BY_HAND, *_FUNCTION, *_INDICATION)
}
"""One that has the name of its class is for steps that state no more than that."""
