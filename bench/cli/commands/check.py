"""`check`: finds the faults in a user's files."""

import click


def _encoding(ctx: click.Context, param: click.Parameter, name: str | None) -> str | None:
    try:
        "".encode(name or "utf-8")
    except (LookupError, ValueError):
        raise click.BadParameter("usual ones are utf-8, cp1250, iso-8859-2 and cp852") from None
    return name


@click.command("check")
@click.argument("paths", metavar="PATH...", nargs=-1, required=True)
@click.option(
    "--json",
    "as_json",
    is_flag=True,
    help="Print the files as they were understood: an object, or a list for several paths.",
)
@click.option(
    "--encoding",
    metavar="NAME",
    callback=_encoding,
    help="The code page of CSV tables, such as cp1250, where it cannot be told from the file.",
)
@click.pass_context
def command(
    ctx: click.Context, paths: tuple[str, ...], as_json: bool, encoding: str | None
) -> None:
    """Check stations, tables, rigs and scenarios.

    A PATH is a station folder, the name of a bundled station, an I/O or locking table, a rig, a
    scenario, an .ini file of the Windows tool, or a folder to search. Nothing is sent to a unit.

    Exits with 0 if there are no errors (warnings are allowed), and otherwise with 2.
    """
    import json

    from bench.base.errors import printable
    from bench.cli.file_check import check_path
    from bench.config.sheets.advice import tables_block

    results = []
    for path in paths:
        results.append(checked := check_path(path, encoding))
        for problem in checked.problems:
            click.echo(printable(str(problem)), err=True)
        if block := list(tables_block(checked.problems)):
            hint = "# For station.yaml. Check each line, and join it to any `tables` there."
            click.echo("\n".join(map(printable, (hint, *block))), err=True)
        click.echo(printable(f"{path}: {checked.outcome}"), err=as_json or checked.errors > 0)
    if any(checked.errors for checked in results):
        ctx.exit(2)
    if as_json:
        data = [checked.data for checked in results]
        text = json.dumps(data if len(data) > 1 else data[0], indent=1, ensure_ascii=False)
        # As bytes, because JSON is UTF-8 whatever the console's code page.
        click.echo(text.encode("utf-8", "backslashreplace"))
