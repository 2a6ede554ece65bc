"""A station's elements, as far as its two tables tell them."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from bench.config.io_table import IoRow
from bench.config.route_table import RouteRow
from bench.config.station.alone import kinds_by_relays

_OF_SECTIONS = ("sections", "approach", "fouling", "overlap")
_DISTANT = re.compile(r"(?i)^(?:př|pr)(?=.)")


@dataclass
class Inferred:
    kinds: dict[str, str] = field(default_factory=dict)
    entries: dict[str, dict[str, object]] = field(default_factory=dict)
    guessed: dict[str, list[str]] = field(default_factory=dict)
    """By what was guessed, the elements."""

    def guess(self, what: str, name: str) -> None:
        self.guessed.setdefault(what, []).append(name)

    def named(self, *kinds: str) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind in kinds]


def infer(wires: Sequence[IoRow], rows: Sequence[RouteRow]) -> Inferred:
    routes = [{column: cell.split() for column, cell in row.cells.items()} for row in rows]
    found = Inferred(kinds_by_relays(wires))
    _kinds_by_routes(found, routes)
    found.entries = {name: {} for name in found.kinds}
    for route in routes:
        if (
            found.kinds.get(end := "".join(route["to"])) == "section"
            and end not in route["sections"]
        ):
            route["sections"].append(end)
    for name in found.named("point", "derailer"):
        found.entries[name]["section"] = _section_of(found, name, routes, wires)
    homes = {name: str(found.entries[name]["section"]) for name in found.named("point", "derailer")}
    for route in routes:
        route |= {column: [homes.get(w, w) for w in route[column]] for column in _OF_SECTIONS}
    for name in found.named("signal"):
        _signal(found, name, routes, wires, {"".join(r.cells["from"]) for r in rows if r.unordered})
    for name in found.named("crossing"):
        found.entries[name]["sections"] = _crossed(found, name, routes)
        if wires and not any((wire.unit, wire.relay) == (name, "KD") for wire in wires):
            found.entries[name]["barriers"] = "no"
    for name in found.named("panel"):
        found.entries[name]["points"] = list(
            dict.fromkeys(w.unit for w in wires if w.relay in ("LP", "LM"))
        )
        found.guess("the points that a panel works", name)
    for route in routes:
        end = "".join(route["to"])
        if (
            route["kind"] == ["train"]
            and found.kinds.get(end) == "section"
            and "open_line" not in found.entries[end]
        ):
            found.entries[end]["open_line"] = "yes"
            found.guess(
                "`open_line`, where a train route ends at no signal; at a buffer stop, remove it",
                end,
            )
    for wire in wires:
        if wire.relay == "RES" and wire.unit in found.entries:
            found.entries[wire.unit]["detection"] = "axle-counter"
    return found


_Routes = Sequence[Mapping[str, list[str]]]


def _bare(words: Iterable[str]) -> set[str]:
    return {word[:-1] for word in words if word[-1] in "+-"}


def _kinds_by_routes(found: Inferred, routes: _Routes) -> None:
    """For those that have no wires."""
    kinds = found.kinds
    for route in routes:
        for name in sorted(_bare((*route["points"], *route["flank"], *route["overlap"]))):
            if kinds.get(name, "section") == "section":
                kinds[name] = "derailer" if name.casefold().startswith("vk") else "point"
        kinds |= dict.fromkeys(route["from"], "signal")
    for route in routes:
        for name in (word for column in _OF_SECTIONS for word in route[column]):
            if name[-1] not in "+-":
                kinds.setdefault(name, "section")
        kinds |= {name: "crossing" for name in route["crossings"] if name not in kinds}
        locks = (name for name in route["requires"] if not re.search("[.=]", name))
        kinds |= {name: "key-lock" for name in locks if name not in kinds}
    for name in (name for route in routes for name in route["to"] if name not in kinds):
        kinds[name] = "section"
        found.guess("a route's end, taken for a section", name)


def _only_with(users: _Routes, others: _Routes, found: Inferred) -> list[str]:
    """The sections of all these routes, those that the fewest others run over first."""
    common = (
        [s for s in users[0]["sections"] if all(s in r["sections"] for r in users)] if users else []
    )
    common = [name for name in common if found.kinds[name] == "section"]
    return sorted(common, key=lambda name: sum(name in route["sections"] for route in others))


def _section_of(found: Inferred, point: str, routes: _Routes, wires: Sequence[IoRow]) -> str:
    users = [route for route in routes if point in _bare(route["points"])]
    others = [route for route in routes if route not in users]
    numbers = set(re.findall(r"\d+", point))
    own_relay = any(wire.unit == point and wire.relay.startswith("J") for wire in wires)
    wired = {wire.unit for wire in wires}
    ends = {route["sections"][-1] for route in routes if route["sections"]}
    candidates = _only_with(users, others, found) if users else found.named("section")

    def likeness(section: str) -> tuple[bool, ...]:
        alike = section.casefold().startswith(point.casefold())
        numbered = section[0] in "Vv" and bool(numbers & {*re.findall(r"\d+", section)})
        return own_relay and section not in wired, alike or numbered, alike, section not in ends

    named_itself = any(point in route["sections"] for route in routes)
    best = max(candidates, key=likeness, default="")
    if named_itself or not best or not (users or any(likeness(best)[1:3])):
        best = f"{point}K" if f"{point}K" not in found.kinds else f"V{point}-section"
        found.kinds[best], found.entries[best] = "section", {}
        found.guess("a section that was made up for a point", best)
    elif not likeness(best)[1]:
        found.guess("the section in which a point lies", point)
    return best


def _signal(
    found: Inferred, name: str, routes: _Routes, wires: Sequence[IoRow], unordered: set[str]
) -> None:
    entry, relays = found.entries[name], {wire.relay for wire in wires if wire.unit == name}
    own = [route for route in routes if route["from"] == [name] and route["sections"]]
    ending = [route for route in routes if route["to"] == [name] and route["sections"]]
    trains = any(route["kind"] == ["train"] for route in (*own, *ending))
    if not (own or ending or relays & {"ČP", "MP", "BP"}):
        entry["kind"] = "distant"
        if found.kinds.get(main := _DISTANT.sub("", name)) == "signal" and main != name:
            return entry.update({"for": main})
        return found.guess("add `for`, the signal that a distant one announces", name)
    entry["kind"] = "main" if trains or relays & {"ZP", "ŽP"} else "shunt"
    behind = [r["approach"][0] for r in own if r["approach"]]
    ahead = [route["sections"][0] for route in own]
    if name in unordered:
        # The first is the end of a row that all its routes share.
        ahead = [r["sections"][i] for r in own for i in (0, -1) if r["sections"][i] not in r["to"]]
        shared = [name for name in ahead if all(name in route["sections"] for route in own)]
        ahead = shared or ahead
        found.guess("`to`, as a matrix gives no running order", name)
    else:
        behind = [
            route["sections"][-1] for route in ending if route["from"][0] not in unordered
        ] or behind
    if ahead and behind and (near := _commonest(behind)) != (far := _commonest(ahead)):
        entry |= {"from": near, "to": far}
    else:
        found.guess("add `from` and `to`, the sections between which a signal stands", name)


def _commonest(names: list[str]) -> str:
    return Counter(names).most_common(1)[0][0]


def _crossed(found: Inferred, name: str, routes: _Routes) -> list[str]:
    """The fewest sections of which each route over it has one, and no other route any."""
    users = [route for route in routes if name in route["crossings"]]
    others = {s for r in routes if name not in r["crossings"] for s in r["sections"]}
    sections: list[str] = []
    while left := [r for r in users if r["sections"] and {*sections}.isdisjoint(r["sections"])]:
        every = [section for route in left for section in route["sections"]]
        sections.append(
            _commonest([section for section in every if section not in others] or every)
        )
    found.guess("the sections in which the road crosses", name)
    return sections or found.named("section")[:1]
