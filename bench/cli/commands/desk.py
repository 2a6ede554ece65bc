"""`desk`: the tools for a JOP that is worked by its picture."""

import click

from bench.cli.groups import PackageGroup


class _Tools(PackageGroup):
    package = "bench.cli.desk"


@click.group("desk", cls=_Tools)
def command() -> None:
    """Learn a JOP desk's picture, so that the bench can work it."""
