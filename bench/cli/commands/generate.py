"""`generate`: the acceptance scenarios that follow from a locking table."""

from pathlib import Path
from typing import Literal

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
    "--depth",
    type=click.Choice(["full", "table"]),
    default="full",
    help="full: every state with every probe. table: each entry of the tables, once [full].",
)
@click.option(
    "--since",
    metavar="OLD_STATION",
    help="Test only what has changed since, what shares an element with it, and a sample.",
)
@click.option(
    "--all-pairs/--in-blocks",
    default=True,
    help="Every pair of routes; or, above 80 routes, only within blocks that can meet.",
)
@click.option(
    "--all-ways", is_flag=True, help="Reach each state in every way on every route, not on a few."
)
@click.option("--force", is_flag=True, help="Overwrite files that were edited or written by hand.")
def command(
    station: str,
    out: Path,
    depth: Literal["full", "table"],
    since: str | None,
    all_pairs: bool,
    all_ways: bool,
    force: bool,
) -> None:
    """Write the acceptance scenarios that follow from a station's tables.

    STATION is a folder, or the name of a bundled one. Files generated earlier are replaced
    unless they were edited.
    """
    from bench.cli.progress import say, warn
    from bench.config.station import load_station
    from bench.suites.generate.alteration import alteration
    from bench.suites.generate.estimate import by_hand, estimate
    from bench.suites.generate.files import origin_of, write_tests
    from bench.suites.generate.prompts import prompts_of
    from bench.suites.generate.suite import generate
    from bench.suites.generate.untested import gaps_of

    source = load_station(station)
    warn(source.warnings)
    old = load_station(since) if since else None
    tests = generate(
        source.station,
        depth,
        all_pairs=all_pairs,
        all_ways=all_ways,
        since=old.station if old else None,
    )
    origin = origin_of(source, depth, len(tests), old, all_pairs)
    written = write_tests(tests, source, origin, out, force=force)
    say(f"{len(tests)} scenarios for {source.station.name} are in {out}.")
    if old:
        say(alteration(old.station, source.station).summary())
    say("")
    for line in estimate(tests):
        say(line)
    if depth == "table":
        for line in by_hand(tests, prompts_of(source.station, tests)):
            say(line)
    else:
        least = sum(test.prompts for test in tests)
        say(
            f"A person would get over {least} prompts, and be too slow for some: use --depth table."
        )
    for gap in gaps_of(source.station, origin):
        say(f"Not tested: {gap}.", err=True)
    if written.replaced or written.removed:
        say(f"Earlier files: {written.replaced} replaced, {written.removed} removed.", err=True)
    for path in written.kept:
        say(f"warning: {path} is no longer generated, but differs, so it is kept.", err=True)
    folder = f'"{out}"' if " " in str(out) else out
    say(f"Run them with: k2002-bench run {folder}", err=True)
