"""`run`: scenarios against a unit."""

from pathlib import Path
from typing import Any

import click

from bench.cli.options import driving_options, resume_option


@click.command("run")
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@driving_options
@click.option("--station", metavar="STATION", help="Only the scenarios for this station.")
@resume_option
def command(
    paths: tuple[Path, ...], station: str | None, resume: str | None, **options: Any
) -> None:
    """Run scenario files or folders; with no path, the bundled ones.

    Exits 0 if all passed, 1 if something failed, 2 on bad input, 3 if the rig failed or the run
    was interrupted, and 4 if something is inconclusive.
    """
    from bench.base.bundled import SCENARIOS
    from bench.cli.driving import Driving
    from bench.cli.progress import warn
    from bench.record.log import EVENTS
    from bench.run.scenarios import load_suite

    if resume and Path(resume).exists() and options["out"] and not Path(resume, EVENTS).exists():
        paths, resume = (Path(resume), *paths), ""
    driving = Driving(**options).resuming(resume)
    if driving.resumed:
        before = driving.resumed.heading.get("options", {})
        paths = paths or tuple(map(Path, before.get("paths", ())))
        station = station or before.get("station")
    suite = load_suite(paths or [SCENARIOS])
    warn(suite.warnings)
    about = driving.about("run", paths=[str(path.resolve()) for path in paths], station=station)
    raise SystemExit(driving.run(suite.scenarios, about, station=station))
