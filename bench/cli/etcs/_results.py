"""The output options that `curves` and `headway` share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

_FILE = click.Path(dir_okay=False, allow_dash=True, path_type=Path)
_STDOUT = Path("-")
Render = Callable[[], str]


def output_options(function: Callable[..., Any]) -> Callable[..., Any]:
    for option in (
        click.option("--svg", type=_FILE, help="Write a plot there; - prints it."),
        click.option("--csv", type=_FILE, help="Write a CSV table there; - prints it."),
        click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the table."),
    ):
        function = option(function)
    return function


def emit(text: Render, json: Render | None, *files: tuple[Path | None, Render]) -> None:
    """Write the files that were asked for, and print one result."""
    from bench.etcs.output import write

    printed = [render for path, render in files if path == _STDOUT] + ([json] if json else [])
    if len(printed) > 1:
        raise click.UsageError("Only one of --json, --csv - and --svg - can be printed.")
    written = [(path, render) for path, render in files if path and path != _STDOUT]
    if len({path.resolve() for path, _ in written}) < len(written):
        raise click.UsageError("--csv and --svg name the same file.")
    for path, render in written:
        write(path, render())
    click.echo((printed[0] if printed else text)().rstrip("\n"))
