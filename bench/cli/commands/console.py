"""`console`: probing by hand."""

from typing import Any

import click

from bench.cli.options import driving_options


@click.command("console")
@click.argument("station", default="passing_loop")
@driving_options
def command(station: str, **options: Any) -> None:
    """Probe a unit by hand, on a live track diagram of STATION [passing_loop].

    The command line takes scenario steps, and `save FILE` turns them into a scenario. With
    standard input piped, the lines run without a screen. Exit codes are those of `run`.
    """
    from bench.cli.by_hand import run_console
    from bench.cli.driving import Driving

    raise SystemExit(run_console(station, Driving(**options)))
