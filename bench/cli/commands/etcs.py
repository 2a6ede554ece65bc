"""`etcs`: the ETCS tools."""

import click

from bench.cli.groups import PackageGroup


class _Tools(PackageGroup):
    package = "bench.cli.etcs"


@click.group("etcs", cls=_Tools)
def command() -> None:
    """ETCS braking curves, headways and radio messages."""
