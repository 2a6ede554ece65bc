"""`init`: writes a starter project, or one around the user's own tables."""

from pathlib import Path

import click

_PATH = click.Path(path_type=Path)


@click.command("init")
@click.argument("folder", metavar="DIR", type=_PATH)
@click.option(
    "--from",
    "tables",
    type=_PATH,
    multiple=True,
    metavar="WORKBOOK",
    help="Write the station from these approved tables. Give it once for each file.",
)
@click.option(
    "--layout",
    type=_PATH,
    metavar="FILE",
    help="With --from: a YAML file with the `tables` block, if they cannot be read without it.",
)
def command(folder: Path, tables: tuple[Path, ...], layout: Path | None) -> None:
    """Write a starter project that runs: a station, scenarios and a rig file.

    With --from, the station is yours, and it lists what you must still add.
    DIR is made if need be. If any of the files is there already, nothing is written.
    """
    from bench.base.errors import BenchError, printable
    from bench.starter import write_project

    if tables:
        return _from_tables(folder, tables, layout)
    if layout:
        raise BenchError("--layout is for the tables that --from names. Add that.")
    for path in write_project(folder):
        click.echo(printable(str(path)))
    click.echo(printable(f"Run it with: k2002-bench run {_quoted(folder / 'scenarios')}"), err=True)


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _from_tables(folder: Path, tables: tuple[Path, ...], layout: Path | None) -> None:
    from bench.base.errors import InputError, printable
    from bench.cli.file_check import check_path
    from bench.config.sheets.advice import tables_block
    from bench.starter import write_project
    from bench.starter.from_tables import draft_station

    def tell(*lines: object) -> None:
        for line in lines:
            click.echo(printable(str(line)), err=True)

    try:
        drafted = draft_station(tables, layout)
    except InputError as error:
        tell(*error.problems)
        if block := list(tables_block(error.problems)):
            tell(
                "# Check each line, save them as layout.yaml, and add --layout layout.yaml.", *block
            )
        raise SystemExit(error.exit_code) from None
    for path in write_project(folder, drafted.files):
        click.echo(printable(str(path)))
    station = folder / "station"
    checked = check_path(str(station))
    tell(*checked.problems)
    if block := list(tables_block(checked.problems)):
        tell("# For station.yaml. Check each line, and join it to the `tables` there.", *block)
    tell("Still to do:", *(f"- {line}" for line in drafted.to_do), f"{station}: {checked.outcome}")
    if checked.errors:
        raise SystemExit(InputError.exit_code)
    scenarios = _quoted(folder / "scenarios")
    tell(f"Write its tests with: k2002-bench generate {_quoted(station)} --out {scenarios}")
