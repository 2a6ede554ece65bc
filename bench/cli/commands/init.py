"""`init`: writes a starter project."""

from pathlib import Path

import click


@click.command("init")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Write a starter project that runs: a station, scenarios and a rig file.

    DIR is made if need be. If any of the files is there already, nothing is written.
    """
    from bench.base.errors import printable
    from bench.starter import write_project

    for path in write_project(folder):
        click.echo(printable(str(path)))
    scenarios = str(folder / "scenarios")
    quoted = f'"{scenarios}"' if " " in scenarios else scenarios
    click.echo(printable(f"Run it with: k2002-bench run {quoted}"), err=True)
