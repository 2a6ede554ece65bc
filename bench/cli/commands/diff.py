"""`diff`: what changed between two runs."""

from pathlib import Path

import click


@click.command("diff")
@click.argument("first", type=click.Path(path_type=Path), metavar="RUN")
@click.argument("second", type=click.Path(path_type=Path), metavar="RUN")
@click.option("--json", "as_json", is_flag=True, help="Print the changes as JSON.")
def command(first: Path, second: Path, as_json: bool) -> None:
    """Show what changed between two runs: verdicts, and times beyond their brackets.

    Exits 0 if nothing changed, and 1 if something did.
    """
    import json

    from bench.cli.progress import say
    from bench.record.reading import Run
    from bench.reports.comparing import compare

    comparison = compare(Run(first), Run(second))
    if as_json:
        click.echo(json.dumps(comparison.as_json(), indent=1))
    else:
        for line in comparison.lines():
            say(line)
    click.get_current_context().exit(int(comparison.differs))
