"""The safe ways in which a unit may differ, as settings that the virtual one plays."""

import dataclasses
import random

from field_sim.practice import COMMANDS, SHOWS

THROWS = ("S+", "S-", "NS+", "NS-")

WAYS = {
    "no replies": {"replies": "none"},
    "only refuses": {"replies": "refusals"},
    "accepts everything": {"replies": "always-ok"},
    "stores routes": {"route_store": "until-cancelled"},
    "stores routes for good": {"route_store": "until-set"},
    "no single throw": {"lacks": THROWS},
    "no emergency throw": {"lacks": ("NS+", "NS-")},
    **{f"no {word}": {"lacks": (word,)} for word in ("ZAV", "PN", "DN", "NUZ")},
    "no lineside commands": {"lacks": ("UK", "UZ", "PST")},
    "NS only under a vehicle": {"ns_on": "occupied"},
    "no ZAV on sections": {"zav_on": "points"},
    "routes by name": {"routes_by": "name", "cancel_on": "route"},
    "routes by ends": {"routes_by": "ends", "cancel_on": "element"},
    "no alarms": {"hides": ("alarms",)},
    "no point locks": {"hides": ("point-locks",)},
    "no locks": {"hides": ("point-locks", "route-locks", "emergency-locks")},
    "holds points longer": {"point_release": "later"},
    "holds points to the end": {"point_release": "route"},
    "releases all together": {"section_release": "together"},
    "releases late": {"release_delay": 4.0},
    "holds overlaps": {"overlap_hold": 10.0},
    "ignores RC": {"cancel_approached": "ignored"},
    "shunt signals drop early": {"shunt_signal_drops": "head"},
    "closes crossings late": {"crossing_closes": "approach"},
    "repeats warnings": {"repeats_warning": True},
    "falls back to stop": {"fallback": "stop"},
}

APPROVED = {
    "no short delay": {"cancel_clear": 0.0},
    "short delay after drawing back": {"cancel_drawn_back": "short"},
    "shared overlaps": {"shared_overlaps": True},
    "stop lamp out at once": {"stop_lamp_out": "at-once"},
    "routes over ZAV": {"routes_over_zav": True},
}
"""Safe only where the approved documents say so, so the station always states these."""

BAREST_DESK = ("no replies", "no alarms", "no locks")


def settings_of(*ways):
    changes, lacks, hides = {}, set(), set()
    for way in ways:
        settings = dict({**WAYS, **APPROVED}[way])
        lacks.update(settings.pop("lacks", ()))
        hides.update(settings.pop("hides", ()))
        changes.update(settings)
    if lacks:
        changes["commands"] = tuple(word for word in COMMANDS if word not in lacks)
    if hides:
        changes["shows"] = tuple(part for part in SHOWS if part not in hides)
    return changes


def differing(station, *ways):
    practice = dataclasses.replace(station.practice, **settings_of(*ways))
    return dataclasses.replace(station, practice=practice)


def mix(seed):
    chance = random.Random(seed)
    return chance.sample([*WAYS, *APPROVED], chance.randint(3, 12))
