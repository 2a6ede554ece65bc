"""The faults that can be planted in the virtual unit. Each is tested by name where it bites."""

from collections.abc import Iterable, Mapping

from bench.base.errors import InputError, Problem, suggest

DEFECTS: Mapping[str, str] = {
    # Points
    "throw-ignored": "S+ and S- are accepted, but nothing is thrown",
    "emergency-throw-ignored": "NS+ and NS- are accepted, but nothing is thrown",
    "no-start-alarm": "a point that does not start to move raises no alarm",
    "keeps-position": "a point keeps its old position when its detection is lost",
    "both-detections-accepted": "KP and KM together are read as plus",
    "no-cut-through": "a cut-through is never registered",
    "cut-through-forgotten": "a cut-through clears by itself, without ZRV",
    "no-run-on": "a moving point stops when its section becomes occupied",
    "throw-under-train": "a point is thrown although its section is occupied",
    "throw-while-locked": "the operator can throw a point that a route has locked",
    "coupled-point-left": "a throw leaves the coupled point where it is",
    "coupled-same-way": "points that are coupled plus to minus are thrown the same way",
    "second-blades-unchecked": "a motor runs although its second blades are occupied or locked",
    "hand-point-ignored": "routes do not check how hand points lie",
    "throw-in-cancel-delay": "points can be thrown while the delay of RC runs",
    "stored-throw": "a throw refused under a vehicle is made when the section next reads clear",
    # Setting and supervising routes
    "train-shunt-conflict": "a train route and a shunt route are set over the same sections",
    "same-cycle-conflict": "two conflicting routes are both set if asked for within one cycle",
    "diamond-conflict": "a conflict over a diamond crossing is not checked",
    "no-flank-protection": "flank points are not thrown, locked or checked",
    "no-overlap": "overlaps are not locked or checked",
    "no-fouling": "fouling sections are not checked",
    "requires-ignored": "the wires that a route requires are not checked",
    "derailer-ignored": "routes do not throw, lock or check derailers",
    "no-supervision": "conditions are checked when a route is set, but not once it is clear",
    "wrong-lie-accepted": "a route checks that its points are detected, but not in which position",
    "conflict-after-entry": "a route no longer excludes others once its train has entered it",
    "stored-route": "a route that was refused is set later, when it can be",
    "cancel-lost-while-setting": "RC is accepted while the points move, and the signal then clears",
    # Signals
    "green-at-power-up": "signals show green with no route, until they are first given STUJ",
    "stuj-ignored": "STUJ is accepted, but the signal stays clear",
    "dn-in-cancel-delay": "DN clears the signal again while the delay of RC or NUZ runs on",
    "signal-stays-clear": "a signal does not return to stop behind the train",
    "signal-clears-again": "a signal that dropped clears again by itself, without DN",
    "shunt-signal-drops-early": "a shunt signal drops at the head of the consist",
    "no-lamp-proving": "every commanded lamp is taken to be lit",
    "speed-not-shown": "a signal shows line speed whatever the route's speed",
    "announces-line-speed": "a signal announces line speed whatever the next one shows",
    "indicator-dark": "a speed's indicator is not lit, so that 30 reads as 40",
    "warning-not-passed-on": "the warning of a repeating signal is not given by the one before",
    "block-ends-short": "a block signal stays clear with the last section of its block occupied",
    # Releasing routes
    "no-sectional-release": "no section releases behind the train",
    "release-out-of-order": "a section releases although the one before it is still locked",
    "no-emergency-release": "NUZ is refused, so a section can stay locked for good",
    "cancel-ignores-approach": "RC takes the short delay although a train is approaching",
    "cancel-delay-shortens": "the cancel delay falls back to the short one as the approach clears",
    "cancel-runs-on": "the cancel timer runs on although a train has entered the route",
    "approach-edge-only": "a train that stood in the approach before SET gets the short delay",
    "approach-holds-first-only": "approach locking of the table's first route holds one section",
    "nuz-one-route-short": "NUZ of the table's first route takes a tenth of its time",
    "nuz-neighbour": "NUZ of one route releases every other too",
    "shunt-loss-mid-route": "a loss of shunt releases any section but the first, under the train",
    # Crossings, key locks, local control, axle counters
    "crossing-never-closes": "a route clears its signal and leaves its crossing open",
    "crossing-closes-late": "a crossing starts to close only when the train enters the route",
    "crossing-approach-short": "only the first of a crossing's own approach sections closes it",
    "crossing-not-timed": "a signal does not wait for a crossing that no input proves closed",
    "crossing-opens-early": "a crossing opens as soon as the train enters the route",
    "crossing-never-opens": "a crossing stays closed behind the train",
    "zuz-opens-under-route": "ZUZ opens a crossing that a route holds",
    "key-not-checked": "a route is set although a key that it requires is out",
    "key-released-under-route": "UK releases a key that a route has locked",
    "local-control-ignored": "the desk and routes can use points that are under local control",
    "reset-ignored": "RESET is accepted, but the axle counter is not reset",
    # Single lines
    "consent-given-under-train": "UTS grants a line on which there is a train",
    "consent-given-under-route": "UTS grants a line towards which a route is set",
    # Lost inputs
    "total-io-loss-ignored": "one lost cassette puts signals to stop, but the loss of all does not",
    "key-released-after-restart": "a key lock shows as released after its inputs come back",
    "restart-drops-locking": "when a point's lost inputs come back, its route locking is forgotten",
}

_ALL = "`serve --list-defects` lists them."


def check_defects(names: Iterable[str]) -> frozenset[str]:
    """The names as a set; InputError for each one that is not a defect."""
    names = list(dict.fromkeys(names))
    problems = [
        Problem("", None, f"there is no defect called {name}", f"{suggest(name, DEFECTS)} {_ALL}")
        for name in names
        if name not in DEFECTS
    ]
    if problems:
        raise InputError(*problems)
    return frozenset(names)
