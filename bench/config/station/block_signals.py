"""Whether each automatic block signal has a block, and the relays to be tested by."""

from collections.abc import Sequence
from dataclasses import replace

from bench.config.station.routes import Row
from bench.config.station.source import Source
from field_sim.blocks import block_of, blocks_of
from field_sim.layout import Route, Station


def check_declared(source: Source, station: Station, *, traced: bool) -> None:
    for name, signal in station.signals.items():
        if signal.lamp_retry == "stuj" and not (signal.automatic and station.practice.has("STUJ")):
            message = f"`lamp_retry` needs {name} to be automatic, and the unit to have STUJ"
            source.error(source.at(name, "lamp_retry"), message, "Remove it.")
        if not signal.automatic or name in source.broken:
            continue
        keys = source.at(name, "automatic")
        if signal.kind != "main":
            source.error(keys, f"{name} is a {signal.kind} signal", "Only a main one is automatic.")
        elif not station.has_topology:
            message = f"{name} is automatic, and only the topology can say what it protects"
            source.error(keys, message, "Add `tracks`, and `from` and `to` for each signal.")
        elif traced and block_of(station, signal) is None:
            message = f"{name} is automatic, but no plain track leads from it to a signal or an end"
            source.error(keys, message, "A block holds no point, derailer or diamond.")


def check_equipped(source: Source, station: Station, name: str) -> None:
    """Of a block signal, once the station has its wires."""
    block, keys = blocks_of(station)[name], source.at(name)
    roles = {wire.role for wire in station.outputs.values() if wire.owner == name}
    if roles and (missing := [role for role in ("ČP", "ŽP") if role not in roles]):
        message = f"the block signal {name} has no output {' or '.join(missing)}"
        source.error(keys, message, "It must be able to show stop, and to announce it.")
    for section in block.sections:
        if roles and station.sections[section].detection == "none":
            message = f"{section} has no detection, so the block signal {name} cannot protect it"
            source.error(keys, message, f"Add input {section}.J.")
    for distant in station.signals.values():
        if distant.main == name:
            message = f"{distant.name} announces the block signal {name}, which is not modelled"
            source.error(source.at(distant.name), message, "Make its relays plain wires.")


def passed_blocks(station: Station, routes: Sequence[tuple[Route, Row]]) -> Station:
    """`station` with these routes, which say what else is a block signal."""
    whole = replace(station, routes={route.name: route for route, _ in routes})
    for name in blocks_of(whole) if routes else ():
        source = routes[0][1].source
        if not station.signals[name].automatic:
            check_equipped(source, whole, name)
            source.warn(
                source.at(name),
                f"a route runs past {name}, and none starts there: it is taken as a block signal",
                "If it is one, give it `automatic: yes`. If not, end the route there.",
            )
    return whole
