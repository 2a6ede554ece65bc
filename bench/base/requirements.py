"""What a unit is judged by. Monitors, generated tests, reports and the manual all read this."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from bench.base.language import said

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
     said("A signal clears only for a route of the locking table, or a call-on, "
          "that was asked for")),
    ("route-points", "practice",
     said("It clears only with the route's points detected in position")),
    ("route-flank", "practice", said("It clears only with the flank points detected in position")),
    ("route-overlap", "practice",
     said("It clears only with the overlap clear, and its points right")),
    ("route-sections", "practice",
     said("It clears only with the route's and fouling sections clear")),
    ("route-crossings", "practice",
     said("No train is signalled towards a crossing that is not closing")),
    ("route-requires", "practice",
     said("It clears only with its keys locked in and its wires right")),
    ("route-supervised", "practice",
     said("A clear signal goes to stop when one of these conditions breaks, and behind the train")),
    ("block-protected", "practice",
     said("A block signal is clear only with its block clear, and nothing set against it")),
    ("consent-held", "practice",
     said("A single line is not granted while a train is on it, or a route towards it is locked")),
    ("cut-through", "published",
     said("A point that was cut through is neither thrown nor signalled over until ZRV")),
    ("stop-obeyed", "practice",
     said("STUJ puts a signal to stop, and a route cancelled while it sets does not clear")),
    ("stays-at-stop", "practice",
     said("A signal that was put to stop clears again only when asked, and never behind a train")),
    ("cancel-final", "practice", said("DN does not undo RC or NUZ")),
    ("call-on-ends", "practice", said("A call-on ends in its time")),
    ("speed-shown", "practice", said("A signal shows no more than the speed of its route")),
    ("speed-announced", "practice", said("A signal announces no more than the next one shows")),
    ("lamp-failure", "practice",
     said("After a lamp fails, the lit aspect allows no more than was commanded")),
    ("no-aspect", "practice",
     said("The stop lamp is out only while the proved lamps make an aspect")),
    ("points-locked", "practice", said("No point is thrown while a route locks it")),
    ("conflict", "practice",
     said("No signal clears against another, or over what another route still locks")),
    ("early-release", "practice",
     said("What a route locks is not opened, released, reset or handed to local control")),
    ("throw-occupied", "practice",
     said("No throw starts under a vehicle, but by NS+, NS- or local control")),
    ("emergency-locking", "practice",
     said("What is under ZAV is neither thrown nor signalled over")),
    ("local-control", "practice",
     said("The desk does not use a point that is under local control")),
    ("throw-asked", "assumed", said("Every throw answers a command, a route or the local panel")),
    ("coupled-points", "practice", said("Coupled points are thrown together")),
    ("release-asked", "assumed",
     said("A key, a crossing closed by UZ, an axle counter or a panel is let go only on command")),
)

_FUNCTION = _of(
    "function",
    ("command-known", "assumed", said("The desk knows each command that the unit is said to have"),
     said("was given a command that the desk does not know"),
     "commands routes_by cancel_on zav_on"),
    ("point-throws", "published", said("A free point reaches the position asked for in time"),
     said("was not thrown"), "commands route_store"),
    ("route-sets", "practice", said("A route whose conditions hold is set, and its signal clears"),
     said("was not set"), "routes_by route_store"),
    ("route-aspect", "practice",
     said("A signal shows its route's speed, and announces the next signal"),
     said("did not show the right aspect"), ""),
    ("plain-aspect", "assumed", said("No white is lit beside a proceed aspect"),
     said("lit white beside a proceed aspect"), "repeats_warning"),
    ("crossing-closes", "assumed", said("A crossing closes for its route, and on UZ"),
     said("did not close"), "crossing_closes commands"),
    ("route-unhindered", "practice", said("Nothing hinders a route but what its row names"),
     said("was hindered by something that its row does not name"), "routes_by"),
    ("routes-together", "practice", said("Routes that do not conflict can be set together"),
     said("could not be set beside a route with which it does not conflict"), ""),
    ("route-cancels", "practice",
     said("RC puts the signal to stop, and frees the route after its delay"),
     said("was not cancelled in time"), "cancel_approached cancel_no_approach cancel_on"),
    ("emergency-release", "practice",
     said("NUZ puts the signal to stop, and frees the route in time"),
     said("was not released by NUZ in time"), "commands cancel_on"),
    ("route-releases", "published", said("Sections and points are freed one by one behind a train"),
     said("was not freed behind the train"),
     "point_release section_release release_delay overlap_hold"),
    ("shunt-signal-holds", "practice",
     said("A shunt signal stays clear until the consist has passed"),
     said("did not stay clear for the whole consist"), "shunt_signal_drops"),
    ("clears-again", "practice", said("DN clears a signal again once its conditions hold"),
     said("did not clear again on DN"), "commands"),
    ("no-effect", "assumed", said("A command that is not allowed changes nothing, then or later"),
     said("did not stay as it was after a command that is not allowed"), "route_store commands"),
    ("point-runs-on", "published", said("A moving point runs on under a vehicle"),
     said("did not run on under a vehicle"), ""),
    ("motor-stops", "assumed", said("A point's motor is switched off when the throw ends or fails"),
     said("kept its motor on"), "throw_limit"),
    ("call-on-shown", "practice", said("PN lights the call-on for its time"),
     said("did not show call-on for its time"), "commands call_on"),
    ("lamp-fallback", "assumed",
     said("After a lamp fails, the signal shows the aspect that is left"),
     said("did not fall back as expected"), "fallback"),
    ("crossing-opens", "assumed", said("A crossing opens once nothing needs it closed"),
     said("did not open"), ""),
    ("key-works", "assumed", said("UK releases a free key, and ZUK locks it again"),
     said("did not follow UK and ZUK"), "commands"),
    ("panel-works", "assumed", said("A panel is offered, takes, works and gives back its points"),
     said("did not go through local control"), "commands"),
    ("consent-works", "assumed", said("ZTS asks for a single line, and UTS grants a free one"),
     said("did not follow ZTS and UTS"), ""),
    ("counter-resets", "assumed", said("RESET clears an axle counter"),
     said("was not reset"), "commands"),
    ("back-to-normal", "assumed", said("The unit can be brought back to normal"),
     said("could not be brought back to normal"), "commands route_store"),
    ("no-accident", "practice", said("No accident happens that the scenario does not expect"),
     said("had an accident"), ""),
    ("function", "assumed", said("What a step expects of the relays or of the desk's reply"),
     said("did not do as expected"), ""),
)

_INDICATION = _of(
    "indication",
    ("occupancy-shown", "practice", said("The screen shows whether a section is occupied"),
     said("was not shown as it is, occupied or clear"), "shows"),
    ("position-shown", "published", said("The screen shows the position that is detected, or none"),
     said("was not shown in the position that is detected"), "shows"),
    ("locking-shown", "practice", said("The screen shows what is locked, and by what"),
     said("was not shown with its locking"), "shows release_delay section_release point_release"),
    ("signal-shown", "practice", said("The screen shows what a signal allows"),
     said("was not shown with its aspect"), "shows"),
    ("lineside-shown", "assumed", said("The screen shows the state of crossings, keys and panels"),
     said("was not shown in its state"), "shows"),
    ("alarm-shown", "published", said("A failure raises its alarm, which ends with it"),
     said("did not have the right alarms"), "shows alarms"),
    ("layout-shown", "practice",
     said("The desk draws each element where it lies, and names it rightly"),
     said("is not drawn or named as in the station"), ""),
    ("indication", "assumed", said("What a step expects of the screen"),
     said("was not shown as expected"), ""),
)
# fmt: on

_BY_HAND = Requirement(
    "safety",
    "safety",
    "assumed",
    said("What a step that is marked so expects"),
    said("was not safe"),
)

REQUIREMENTS: Mapping[str, Requirement] = {
    row.name: row for row in (*_SAFETY, _BY_HAND, *_FUNCTION, *_INDICATION)
}
"""One that has the name of its class is for steps that state no more than that."""
