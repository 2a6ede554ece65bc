"""`wiring`: the I/O table against the unit's screen."""

from typing import Any

import click

from bench.cli.options import driving_options


@click.command("wiring")
@click.argument("station")
@driving_options
def command(station: str, **options: Any) -> None:
    """Find swapped, dead and inverted wires, by the unit's screen.

    Exits 0 if every wire is proved right, 1 if one is wrong, and 4 if none is wrong but some
    could not be checked.
    """
    from bench.cli.driving import Driving
    from bench.cli.wires import show_wires
    from bench.commissioning.wire_check.check import WiringCheck
    from bench.config.station import load_station

    driving = Driving(**options)
    scenario = WiringCheck(load_station(station)).scenario
    raise SystemExit(driving.run([scenario], driving.about("wiring"), show=show_wires))
