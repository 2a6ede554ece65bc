"""What a locking table calls its columns, the kinds of route, and its speeds."""

import contextlib
import re

from bench.config.quantities import parse_whole
from bench.config.route_lists import LISTS
from bench.config.sheets.headers import Columns, fold

COLUMNS = Columns(
    {
        "number": "no, nr, číslo, č, číslo cesty, č cesty, poř č, pořadové číslo",
        "route": "name, route name, cesta, jízdní cesta, název, název cesty, označení, "
        "označení cesty",
        "kind": "type, druh, typ, druh cesty, typ cesty",
        "from": "start, od, z, začátek, počátek, od návěstidla, počáteční, počáteční návěstidlo, "
        "start signal",
        "to": "end, do, k, konec, cíl, k návěstidlu, koncové, koncové návěstidlo, "
        "cílové návěstidlo",
        "speed": "speed km/h, rychlost, rychlost km/h",
        "points": "výhybky, výměny, pojížděné výhybky, pojížděné",
        "sections": "úseky, kolejové úseky, kolejové obvody",
        "flank": "flank protection, flank points, odvraty, odvrat, odvratné výhybky, odvratné, "
        "boční ochrana",
        "overlap": "overlaps, prokluz, prokluzová dráha, pojistná dráha",
        "conflicts": "conflicting routes, výluky, výluk, vyloučené cesty, konflikty",
        "approach": "approach sections, přibližovací úsek, přibližovací úseky, přiblížení",
        "fouling": "fouling sections, neprofilové úseky, neprofilové",
        "crossings": "level crossings, přejezdy",
        "requires": "conditions, podmínky, vyžaduje",
    },
    "route,kind,from,to,speed,points,sections",
    LISTS,
)
KINDS = {
    **dict.fromkeys(("train", "train route", "vlakova", "vlakova cesta", "vlak", "vc"), "train"),
    **dict.fromkeys(("shunt", "shunting", "shunt route", "posunova", "posun", "pc"), "shunt"),
    "posunova cesta": "shunt",
}
_CAPTIONS = {
    "vlakove": "train",
    "train": "train",
    "posunove": "shunt",
    "posun": "shunt",
    "shunt": "shunt",
}
_LINE_SPEED = ("t", "tr", "trat", "tratova", "tratova rychlost", "line", "line speed")


def speeds_in(cell: str) -> list[str]:
    """Each of `40/50`, the lowest first. Line speed is empty, and what is no speed stays."""
    found = set()
    for part in re.sub(r"(?i) ?km/h(od)?\b", "", cell).split("/"):
        speed = "" if re.fullmatch(r"[\w. ]+", part) and fold(part) in _LINE_SPEED else None
        with contextlib.suppress(ValueError):
            speed = str(parse_whole(part.strip()))
        if speed is None:
            return [cell]
        found.add(speed)
    return sorted(found, key=lambda speed: (not speed, len(speed), speed))


def kind_in(text: str) -> str:
    """Of a caption, or of a sheet's name."""
    found = {_CAPTIONS[word] for word in fold(text).split() if word in _CAPTIONS}
    return found.pop() if len(found) == 1 else ""
