"""`k2002-bench decode`."""

from pathlib import Path

import click

_CAPTURES = {".pcap", ".pcapng", ".cap"}
_FILE = click.Path(path_type=Path)


@click.command()
@click.argument("capture", type=_FILE)
@click.option("--station", metavar="STATION", help="Name the relays by this station's I/O table.")
@click.option("--dialect", metavar="AXES", help="Axes that you know: states=bits-lsb,numbers=bcd.")
@click.option("--rig", type=_FILE, metavar="FILE", help="Take the dialect from this rig file.")
@click.option("--module", metavar="[HOST:]PORT", help="Which module, if the capture has several.")
@click.option("--profile", type=_FILE, metavar="FILE", help="For a CAN log: the frames' layout.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    capture: Path,
    station: str | None,
    dialect: str | None,
    rig: Path | None,
    module: str | None,
    profile: Path | None,
    as_json: bool,
) -> None:
    """Turn recorded traffic into a timeline of relay changes.

    CAPTURE is a pcap or pcapng file of SIMCAN traffic, from this bench or any other tool, or a
    CAN log (candump, ASC, BLF, or a capture of SocketCAN). It may be gzipped. The module and its
    dialect are found from the traffic.
    """
    from bench.commissioning.captures.timeline import decode_capture
    from bench.config.station import load_station

    is_can = _is_can(capture, bool(profile), bool(dialect or rig or module))
    if is_can and (dialect or rig or module):
        raise click.UsageError("a CAN log takes --profile, not --dialect, --rig or --module")
    if profile and not is_can:
        raise click.UsageError("--profile is for a CAN log, and this capture holds no CAN frame")
    named = load_station(station).station if station else None
    if is_can:
        from bench.commissioning.can.survey import decode_log

        click.echo(decode_log(capture, station=named, profile=profile, as_json=as_json))
        return
    timeline = decode_capture(capture, named, _axes(rig, dialect), module)
    click.echo(timeline.as_json() if as_json else timeline.as_text())
    for note in timeline.notes:
        click.echo(f"warning: {note}.", err=True)


def _is_can(path: Path, can_options: bool, simcan_options: bool) -> bool:
    """By its content. The options decide for a capture that holds both kinds of traffic."""
    from bench.commissioning.captures.containers import is_capture

    if not is_capture(path):
        return _CAPTURES.isdisjoint(ending.lower() for ending in path.suffixes[-2:]) or can_options
    from bench.commissioning.can.socketcan import share_of_can

    share = share_of_can(path)
    return share > 0 if can_options else share == 1 or (share > 0.5 and not simcan_options)


def _axes(rig: Path | None, dialect: str | None) -> dict[str, str | int]:
    from bench.config.yamlfile import read_yaml
    from bench.links.simcan.settings import DialectSettings
    from bench.virtual.simcan_end import parse_axes

    stated = read_yaml(rig).validate(DialectSettings, ("link", "dialect")) if rig else None
    return {**(stated.model_dump() if stated else {}), **parse_axes(dialect or "")}
