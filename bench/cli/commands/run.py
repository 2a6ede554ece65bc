"""`run`: scenarios against a unit."""

from pathlib import Path
from typing import Any

import click

from bench.cli.options import driving_options, resume_option, retest_options


@click.command("run")
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@driving_options
@click.option("--station", metavar="STATION", help="Only the scenarios for this station.")
@resume_option
@retest_options
def command(
    paths: tuple[Path, ...], station: str | None, resume: str | None, **options: Any
) -> None:
    """Run scenario files or folders; with no path, the bundled ones.

    Exits 0 if all passed, 1 if something failed, 2 on bad input, 3 if the rig failed or the run
    was interrupted, and 4 if something is inconclusive.
    """
    from bench.base.bundled import SCENARIOS
    from bench.base.errors import BenchError
    from bench.cli.driving import Driving
    from bench.cli.progress import warn
    from bench.record.log import EVENTS
    from bench.run.retest import earlier_paths, with_the_unfinished
    from bench.run.scenarios import load_suite

    if resume and Path(resume).exists() and options["out"] and not Path(resume, EVENTS).exists():
        paths, resume = (Path(resume), *paths), ""
    driving = Driving(**options).going_on("run", resume)
    before = driving.options_before
    station, earlier = station or before.get("station"), earlier_paths(before)
    if earlier and not paths and not any(path.exists() for path in earlier):
        raise BenchError(f"the run's scenarios are no longer in {earlier[0]}. Give their folder.")
    suite = load_suite(paths or earlier or [SCENARIOS])
    warn(suite.warnings)
    scenarios, given = list(suite.scenarios), [str(path.resolve()) for path in paths or earlier]
    if driving.retested:
        scenarios = with_the_unfinished(driving.retested, scenarios)
    about = driving.about("run", paths=given, station=station)
    raise SystemExit(driving.run(scenarios, about, station=station))
