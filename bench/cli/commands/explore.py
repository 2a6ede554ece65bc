"""`explore`: seeded random operation under the safety monitors."""

from typing import Any

import click

from bench.cli.options import driving_options, resume_option

_COUNT = click.IntRange(1, 1_000_000)


@click.command("explore")
@click.argument("station")
@click.option("--steps", type=_COUNT, metavar="N", help="Random steps in all [2000].")
@click.option("--length", type=_COUNT, metavar="N", help="Steps in each walk from normal [200].")
@driving_options
@resume_option
def command(
    station: str, steps: int | None, length: int | None, resume: str | None, **options: Any
) -> None:
    """Give random commands, trains and faults, while the safety monitors watch.

    For each rule that is broken, the run's folder gets a scenario file that `run` takes. In
    simulated time it is shrunk to a few steps; on a rig it is the walk up to the violation.
    """
    import dataclasses

    from bench.cli.driving import Driving
    from bench.cli.progress import say, warn
    from bench.config.station import load_station
    from bench.record.log import new_folder
    from bench.record.reading import Run
    from bench.run.plan import plan_run
    from bench.suites.explore.findings import reach, write_reproductions
    from bench.suites.explore.walks import walks
    from bench.suites.written import least_time

    driving = Driving(**options).going_on("explore", resume)
    before = driving.resumed.heading.get("options", {}) if driving.resumed else {}
    steps, length = steps or before.get("steps", 2000), length or before.get("length", 200)
    source = load_station(station)
    warn(source.warnings)
    scenarios = walks(source, steps, length, driving.seed or 0)
    rig = driving.chosen_rig
    plan_run(scenarios, rig, driving.tags)  # Bad input leaves no folder behind.
    if not rig.simulated:
        say(f"Its waits alone take {least_time(scenarios)}.", err=True)
    folder = driving.resumed.folder if driving.resumed else new_folder(driving.out)
    about = driving.about("explore", steps=steps, length=length)
    code = dataclasses.replace(driving, out=folder).run(scenarios, about, quiet_passes=True)
    run = Run(folder)
    say(reach(run, source))
    for path, kept in write_reproductions(run, source, rig, lambda text: say(text, err=True)):
        say(f"To see it again, `run` on the same unit: {path} ({kept} steps)")
    raise SystemExit(code)
