"""The parts of station.yaml that are not elements: profiles, practice and relay aliases."""

from collections.abc import Collection

from bench.config.station import schema
from bench.config.station.source import Keys, Source
from field_sim.layout import Profiles, Stretch
from field_sim.practice import ALARMS, COMMANDS, SHOWS, UNDO, Practice
from field_sim.relays import RELAYS

_STRETCH = "- {from: 59500, to: 60200, value: 80}"
_IMPLIED = ("SET", "VC", "PC", "RC", *UNDO.values())
"""Commands that need not be listed, but may be."""


def read_profiles(source: Source) -> Profiles:
    source.read(schema.ProfilesEntry, ("profiles",))
    return Profiles(**{key: _profile(source, key) for key in schema.ProfilesEntry.model_fields})


def _profile(source: Source, key: str) -> tuple[Stretch, ...]:
    found: list[tuple[Stretch, Keys]] = []
    for keys, _ in source.items(("profiles", key), _STRETCH):
        before = len(source.problems)
        entry = source.read(schema.StretchEntry, keys, {"from": 0, "to": 0, "value": 0})
        if len(source.problems) > before:
            continue
        if entry.from_ >= entry.to:
            message = f"this stretch runs from {entry.from_:g} to {entry.to:g}"
            source.error(keys, message, "Give the lower chainage first, in metres.")
        elif key != "gradient" and entry.value <= 0:
            source.error(keys, f"a value under {key} must be more than 0")
        elif key == "tunnels" and entry.value not in (1, 2):
            source.error(keys, "a tunnel's value is its number of tracks", "Write 1 or 2.")
        else:
            found.append((Stretch(entry.from_, entry.to, entry.value), keys))
    found.sort(key=lambda item: item[0].start)
    reached = float("-inf")
    for stretch, keys in found:
        if stretch.start < reached:
            message = (
                f"this stretch starts at {stretch.start:g}, inside one that ends at {reached:g}"
            )
            source.error(keys, message, "Stretches of one profile must not overlap.")
        reached = max(reached, stretch.end)
    return tuple(stretch for stretch, _ in found)


def read_practice(source: Source) -> Practice:
    entry = source.read(schema.PracticeEntry, ("practice",))
    keys = ("practice", "alarms")
    alarms = {}
    for ours, theirs in _pairs(source, keys, "not-moving: not-arrived").items():
        if _is_one_of(source, (*keys, ours), ours, ALARMS, "alarm"):
            alarms[ours] = theirs
    commands = _chosen(source, "commands", [c.upper() for c in entry.commands], COMMANDS, _IMPLIED)
    for key in ("cancel_train", "cancel_shunt"):
        if getattr(entry, key) <= entry.cancel_clear:
            message = f"{key} is no longer than cancel_clear, so approach locking is not tested"
            source.warn(("practice", key), message, "Check both against the approved documents.")
    return Practice(
        **entry.model_dump(exclude={"alarms", "commands", "shows"}),
        alarms=alarms,
        commands=commands if "commands" in entry.model_fields_set else None,
        shows=_chosen(source, "shows", [item.casefold() for item in entry.shows], SHOWS),
    )


def _chosen(
    source: Source,
    key: str,
    given: list[str],
    valid: tuple[str, ...],
    also: Collection[str] = (),
) -> tuple[str, ...]:
    what = "command" if key == "commands" else "part of a screen"
    for name in given:
        _is_one_of(source, ("practice", key), name, (*valid, *also), what)
    return tuple(name for name in valid if name in given)


def read_aliases(source: Source) -> dict[str, str]:
    """The station's own relay names, each with ours."""
    relays = dict.fromkeys(name for table in RELAYS.values() for name in table)
    return {
        theirs: ours
        for theirs, ours in _pairs(source, ("aliases",), "KPa: KP").items()
        if _is_one_of(source, ("aliases", theirs), ours, relays, "relay")
    }


def _pairs(source: Source, keys: Keys, example: str) -> dict[str, str]:
    pairs = {}
    for key, value in source.mapping(keys, example).items():
        if isinstance(value, str) and value:
            pairs[key] = value
        else:
            source.error((*keys, key), f"{key} needs one name", f"For example: {example}")
    return pairs


def _is_one_of(source: Source, keys: Keys, name: str, valid: Collection[str], what: str) -> bool:
    if name not in valid:
        source.error(keys, f"the bench knows no {what} named {name}", source.nearest(name, valid))
    return name in valid
