"""`k2002-bench listen`"""

from pathlib import Path

import click

_FILE = click.Path(dir_okay=False, path_type=Path)


@click.command("listen", short_help="Show the traffic on live CAN buses, without transmitting.")
@click.option(
    "--bus",
    "buses",
    multiple=True,
    metavar="INTERFACE:CHANNEL[,OPTION=VALUE...]",
    help="A python-can bus, such as socketcan:can0. Give CAN first, then CAN\\.",
)
@click.option("--rig", type=_FILE, help="Take the buses and the profile from a rig file.")
@click.option("--profile", metavar="FILE", help="The profile to try. Default: the assumed one.")
@click.option("--station", metavar="STATION", help="Check its cassettes, and name its wires.")
@click.option("--for", "time", default="10s", show_default=True, metavar="TIME")
@click.option("--log", type=_FILE, help="Add the frames to this file, in candump's format.")
@click.option(
    "--may-acknowledge", is_flag=True, help="Join even if the adapter is not shown to be silent."
)
@click.option("--json", "as_json", is_flag=True, help="Print the report as JSON.")
def command(
    buses: tuple[str, ...],
    rig: Path | None,
    profile: str | None,
    station: str | None,
    time: str,
    log: Path | None,
    may_acknowledge: bool,
    as_json: bool,
) -> None:
    """Show identifiers, rates, changing bits and inverse pairs, and whether a profile fits.

    No frame is sent, and a bus is joined only in listen-only mode. Ctrl-C ends the listening
    early, and still reports. The exit code is 3 if a bus fails or nothing is heard, and 1 if a
    profile that you named does not fit.
    """
    import contextlib
    import sys

    from bench.base.clock import WallLoop, run_on
    from bench.base.errors import RigError
    from bench.base.terminal import never_waiting, put_out
    from bench.commissioning.can.listener import Listening, choose_buses
    from bench.commissioning.can.survey import render
    from bench.config.station import load_station
    from bench.links.cassettes.profile import ASSUMED, load_profile
    from field_sim.numerals import beyond_doubt, parse_duration

    try:
        seconds = beyond_doubt(parse_duration, time)
    except ValueError as error:
        raise click.BadParameter(str(error), param_hint="--for") from None
    chosen, of_rig = choose_buses(buses, rig)
    named = profile or of_rig
    layout = load_station(station).station if station else None
    frames = load_profile(named or ASSUMED)
    listening = Listening(chosen, frames, layout, may_acknowledge=may_acknowledge)

    def progress(text: str) -> None:
        if sys.stderr.isatty():
            put_out(lambda: click.echo(f"\r{text:60}\r", err=True, nl=False))

    with contextlib.suppress(KeyboardInterrupt), never_waiting():
        run_on(WallLoop(), listening.run(seconds, log, progress))
    progress("")
    report = listening.report()
    click.echo(render(report, as_json=as_json))
    if listening.failure:
        raise RigError(listening.failure)
    if not report["identifiers"]:
        raise RigError("nothing was heard. Check the cables, the bit rate, and that the unit runs.")
    if named and not report["profile"]["fits"]:
        sys.exit(1)
