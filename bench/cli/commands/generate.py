"""`generate`: the acceptance scenarios that follow from a locking table."""

from pathlib import Path

import click


@click.command("generate")
@click.argument("station")
@click.option(
    "--out",
    required=True,
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="The folder for the scenario files.",
)
@click.option(
    "--all-pairs", is_flag=True, help="Test every pair of routes, however large the station."
)
@click.option("--force", is_flag=True, help="Overwrite files that were edited or written by hand.")
def command(station: str, out: Path, all_pairs: bool, force: bool) -> None:
    """Write the acceptance scenarios that follow from a station's tables.

    STATION is a folder, or the name of a bundled one. Files generated earlier are replaced
    unless they were edited.
    """
    from bench.cli.progress import say, warn
    from bench.config.station import load_station
    from bench.suites.generate.estimate import estimate
    from bench.suites.generate.files import write_tests
    from bench.suites.generate.suite import generate

    source = load_station(station)
    warn(source.warnings)
    generated = generate(source.station, all_pairs=all_pairs)
    written = write_tests(generated.tests, source, out, force=force)
    say(f"{len(generated.tests)} scenarios for {source.station.name} are in {out}.")
    say("")
    for line in estimate(generated.tests):
        say(line)
    for gap in generated.gaps:
        say(f"warning: {gap}.", err=True)
    if written.replaced or written.removed:
        say(f"Earlier files: {written.replaced} replaced, {written.removed} removed.", err=True)
    for path in written.kept:
        say(f"warning: {path} is no longer generated, but differs, so it is kept.", err=True)
    folder = f'"{out}"' if " " in str(out) else out
    say(f"Run them with: k2002-bench run {folder}", err=True)
