"""`k2002-bench convert`."""

from pathlib import Path

import click


@click.command()
@click.argument("source", metavar="FILE.ini", type=click.Path(path_type=Path))
@click.argument("folder", metavar="[DIR]", type=click.Path(path_type=Path), required=False)
@click.option("--out", metavar="DIR", type=click.Path(path_type=Path), help="The same as DIR.")
@click.pass_context
def command(ctx: click.Context, source: Path, folder: Path | None, out: Path | None) -> None:
    """Write a station folder from the existing tool's INI file.

    DIR must be new or empty; by default it is named after the file, in the current folder. The
    INI file has no I/O numbers and no routes, so the command lists what you must still fill in.
    """
    from bench.base.errors import printable
    from bench.config.legacy_convert import convert

    if folder and out:
        raise click.UsageError("give the folder once: as DIR, or with --out")
    converted = convert(source, folder or out or Path(source.stem))
    click.echo(printable(f"Wrote {' and '.join(map(str, converted.files))}."))
    click.echo("Still to fill in:")
    for line in converted.to_do:
        click.echo(printable(f"  - {line}"))
    for problem in converted.problems:
        click.echo(printable(str(problem)), err=True)
    ctx.exit(0 if all(problem.warning for problem in converted.problems) else 2)
