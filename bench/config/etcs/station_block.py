"""The `etcs:` block of station.yaml, and a train's equipment as that block describes it."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from bench.base.errors import InputError
from bench.config.etcs.settings import BrakeSettings, Margin, NationalSettings, located
from bench.config.quantities import Duration, Number, Whole, parse_whole
from bench.config.station.schema import Entry
from bench.config.station.source import Keys, Source
from field_sim.etcs.braking.basics import KMH
from field_sim.etcs.braking.train import TrainData, brakes_of
from field_sim.etcs.braking.values import NationalValues
from field_sim.etcs_layout import Balise, EndOfAuthority, Etcs
from field_sim.layout import Station
from field_sim.topology import topology_of
from field_sim.trains.traffic import consists_of
from field_sim.trains.vehicles import Consist

_ASSUMED = Etcs()
_HIGHEST_GROUP = 16382


def _release(value: object) -> object:
    if (word := str(value).casefold()) in ("calculated", "national"):
        return word
    if not word.isdecimal() or int(word) % 5 or int(word) > 600:
        raise ValueError("it must be calculated, national, or km/h in steps of 5")
    return int(word)


class _End(Entry):
    danger_point: Margin = _ASSUMED.default.danger_point
    release_speed: Annotated[Any, BeforeValidator(_release)] = _ASSUMED.default.release_speed


class _Block(_End):
    signals: Any = None
    country: Annotated[Whole, Field(ge=0, le=1023)] = _ASSUMED.country
    balises: Any = None
    rbc_version: Literal["2.3.0", "3.4.0", "3.6.0"] = "3.6.0"
    radio_delay: Annotated[Duration, Field(le=10)] = _ASSUMED.radio_delay
    contact_time: Annotated[Duration, Field(ge=1, le=254)] | None = None
    contact_reaction: Literal["trip", "service-brake", "none"] = _ASSUMED.contact_reaction
    national: Any = None
    brakes: Any = None


class _Balise(Entry):
    on: str
    at: Number


def read_etcs(source: Source, station: Station) -> Etcs:
    sound = all(problem.warning for problem in source.problems)
    block = source.read(_Block, ("etcs",))
    if sound and not station.has_topology:
        remedy = "Say how the sections join, with `tracks` and the legs of the points."
        source.error(("etcs",), "ETCS needs the station's topology", remedy)
    if block.contact_time and block.contact_time <= 3 * block.radio_delay:
        message = "contact_time is so short that a sound radio would lose contact"
        source.error(("etcs", "contact_time"), message, "Give over three times radio_delay.")
    if "contact_reaction" in block.model_fields_set and not block.contact_time:
        source.warn(("etcs", "contact_reaction"), "this has no effect", "Add a contact_time.")
    default = EndOfAuthority(block.danger_point, block.release_speed)
    national = source.mapping(("etcs", "national"), "v_nvrel: 20")
    brakes = source.mapping(("etcs", "brakes"), "freight: {position: freight-p, lambda: 70}")
    _check_brakes(source, station, brakes)
    return Etcs(
        default,
        _signals(source, station, default),
        block.country,
        _balises(source, station, placed=sound and station.has_topology),
        block.rbc_version,
        block.radio_delay,
        block.contact_time,
        block.contact_reaction,
        national,
        brakes,
    )


def _signals(
    source: Source, station: Station, default: EndOfAuthority
) -> dict[str, EndOfAuthority]:
    ends = {}
    for name in source.mapping(("etcs", "signals"), "S1: {danger_point: 30}"):
        keys = ("etcs", "signals", name)
        entry = source.read(_End, keys)
        if not source.element(keys, name, "signal"):
            continue
        if (kind := station.signals[name].kind) != "main":
            message = f"{name} is a {kind} signal, and an authority ends only at a main one"
            source.error(keys, message, "Remove it.")
        given = {key: getattr(entry, key) for key in entry.model_fields_set}
        ends[name] = EndOfAuthority(**{**vars(default), **given})
    return ends


def _balises(source: Source, station: Station, *, placed: bool) -> tuple[Balise, ...]:
    """Their places are checked only in a station whose topology is sound."""
    balises: dict[int, Balise] = {}
    for name in source.mapping(("etcs", "balises"), "101: {on: TS, at: 60450}"):
        keys, known = ("etcs", "balises", name), len(source.problems)
        entry = source.read(_Balise, keys, {"on": "", "at": 0})
        number = _group_number(name)
        if number is None or number in balises:
            remedy = f"Give each group its own number, from 0 to {_HIGHEST_GROUP}."
            source.error(keys, f"{name} cannot be this balise group's number", remedy)
        elif len(source.problems) == known and source.element((*keys, "on"), entry.on, "section"):
            balises[number] = Balise(number, entry.on, entry.at)
            if placed:
                _check_place(source, station, keys, balises[number])
    return tuple(balises.values())


def _group_number(name: str) -> int | None:
    try:
        number = parse_whole(name)
    except ValueError:
        return None
    return number if 0 <= number <= _HIGHEST_GROUP else None


def _check_place(source: Source, station: Station, keys: Keys, balise: Balise) -> None:
    topology = topology_of(station)
    low, high = topology.span(balise.section)
    if any(track.element for track in topology.tracks_of(balise.section)):
        message = f"{balise.section} holds a point or a diamond, so this place is on several tracks"
        source.error((*keys, "on"), message, "Put the group in a plain section.")
    elif not low <= balise.chainage <= high:
        message = f"{balise.chainage:.10g} m is not in {balise.section}"
        source.error((*keys, "at"), message, f"Give a chainage from {low:.10g} to {high:.10g}.")


def _check_brakes(source: Source, station: Station, brakes: Mapping[str, Any]) -> None:
    document, consists = source.document, consists_of(station)
    national = NationalValues()
    try:
        if isinstance(source.value(keys := ("etcs", "national")), dict):
            with located(document, keys):
                national = document.validate(
                    NationalSettings, keys, warnings=source.problems
                ).build()
    except InputError as error:
        source.problems.extend(error.problems)
    for kind in brakes:
        at = ("etcs", "brakes", kind)
        if kind not in consists:
            source.error(at, f"there is no kind of train {kind}", source.nearest(kind, consists))
            continue
        try:
            with located(document, at):
                given = document.validate(BrakeSettings, at, warnings=source.problems)
                brakes_of(_data(given, consists[kind]), national)
        except InputError as error:
            source.problems.extend(error.problems)


def _data(settings: BrakeSettings, consist: Consist) -> TrainData:
    return settings.build(consist.length, consist.top_speed * KMH)


def national_of(station: Station) -> NationalValues:
    return NationalSettings.model_validate((station.etcs or _ASSUMED).national).build()


def given_data(station: Station, consist: Consist) -> TrainData | None:
    """The data that the station gives for this very kind of train. A part of one has none."""
    consists = consists_of(station)
    for kind, block in (station.etcs or _ASSUMED).brakes.items():
        whole = consists[kind]
        turned = consist.vehicles[::-1] == whole.vehicles
        if consist is whole or (turned and _brakes(consist) == _brakes(whole)):
            return _data(BrakeSettings.model_validate(block), consist)
    return None


def _brakes(consist: Consist) -> tuple[float, float]:
    return consist.service_brake, consist.emergency_brake
