"""What the settings of `practice` and their values stand for, for a reader who has no manual."""

from bench.base.language import _


def meanings() -> dict[str, str]:
    return {
        "reaction": _("Longest reaction to a change of the inputs"),
        "start_limit": _("Time for a point to start moving"),
        "throw_limit": _("Time for a point to arrive"),
        "lamp_proving": _("Time for a lamp to be proved"),
        "cancel_clear": _("RC, with no train approaching"),
        "cancel_train": _("RC of an approached train route"),
        "cancel_shunt": _("RC of an approached shunt route"),
        "emergency_release": _("NUZ, the emergency release"),
        "call_on": _("Call-on aspect, at most"),
        "cancel_drawn_back": _("Delay of RC once the train has left the approach"),
        "opposing_shunt_length": _("Opposing shunt routes may end on a track longer than"),
        "shared_overlaps": _("Two routes may share an overlap"),
        "routes_over_zav": _("A route may be set over emergency locking"),
        "stop_lamp_out": _("When the stop lamp goes out"),
        "commands": _("Commands that the unit has"),
        "routes_by": _("How a route is asked for"),
        "cancel_on": _("What takes RC and NUZ"),
        "zav_on": _("What takes ZAV"),
        "ns_on": _("Which points take NS"),
        "replies": _("The desk's replies"),
        "shows": _("What the screen shows"),
        "alarms": _("The unit's own names for alarms"),
        "alarms_as": _("How alarms are shown"),
        "route_store": _("Storing of a route that cannot be set yet"),
        "point_release": _("With what a point is freed behind a train"),
        "section_release": _("How sections are freed behind a train"),
        "release_delay": _("Delay before a section is freed"),
        "overlap_hold": _("Further delay for the last section and the overlap"),
        "cancel_approached": _("RC with a train in the approach"),
        "cancel_no_approach": _("Delay of RC for a route with no approach section"),
        "shunt_signal_drops": _("Which end of the consist puts a shunt signal to stop"),
        "crossing_closes": _("What closes a crossing"),
        "repeats_warning": _("White may be lit beside a proceed aspect"),
        "fallback": _("Aspect after a lamp fails"),
        "relay_delay": _("Time for a relay of the field to answer"),
    }


def value_text(value: str) -> str:
    """As it is written in station.yaml, after its meaning if that is in other words."""
    own = {
        "yes": _("yes"),
        "no": _("no"),
        "all": _("all"),
        "both": _("either way"),
        "any": _("all"),
        "long": _("long"),
        "short": _("short"),
        "none": _("none"),
        "proved": _("once the new aspect is proved"),
        "truthful": _("truthful"),
        "list": _("as a list"),
        "section": _("with its section"),
        "each": _("one by one"),
        "delayed": _("delayed"),
        "tail": _("the tail"),
        "head": _("the head"),
        "route": _("the route"),
        "ends": _("by its ends"),
        "name": _("by its name"),
        "element": _("on its elements"),
        "points": _("points only"),
        "occupied": _("occupied ones"),
        "refusals": _("refusals only"),
        "messages": _("as messages"),
        "restrictive": _("the best that is safe"),
    }.get(value, value)
    return value if own == value else f"{own} ({value})"


def kind_word(kind: str) -> str:
    words = {"point": _("Point"), "derailer": _("Derailer"), "section": _("Section")}
    return {**words, "signal": _("Signal"), "crossing": _("Crossing")}.get(kind, "")
