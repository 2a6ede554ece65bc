"""`characterise`: the safe ways in which a unit differs, as settings."""

import os
import sys
from pathlib import Path
from typing import Any

import click

from bench.cli.options import unit_options


def _would_repeat_the_block(path: Path) -> bool:
    from bench.config.yamlfile import read_yaml

    try:
        appending = os.path.samestat(os.fstat(sys.stdout.fileno()), path.stat())
    except (OSError, ValueError):
        return False
    return appending and "practice" in read_yaml(path).data


@click.command("characterise", short_help="Find the safe ways in which a unit differs.")
@click.argument("station")
@unit_options
def command(station: str, **options: Any) -> None:
    """Try a unit for up to 20 minutes, and print a `practice:` block that describes it.

    Append the block to a station.yaml that has none. Timers are shown beside the approved ones,
    and never adopted. Exits 0 if it found all, 1 if it met unsafe behaviour, 2 on bad input, and
    3 if it could not finish; then it prints no block.
    """
    from bench.base.errors import BenchError
    from bench.base.rig_lock import hold
    from bench.cli.driving import Driving
    from bench.cli.progress import TerminalProgress, say, warn
    from bench.commissioning.habits.survey import Survey
    from bench.commissioning.habits.telling import practice_block, timer_table
    from bench.config.station import load_station
    from bench.record.log import new_folder
    from bench.record.reading import Run
    from bench.reports.failures import failures_of, of_finding
    from bench.run.plan import plan_run
    from bench.run.runner import RunOptions, run_plan
    from bench.run.stopper import Stopper

    source = load_station(station)
    warn(source.warnings)
    if _would_repeat_the_block(source.files[0]):
        raise BenchError(
            f"{source.files[0]} has a practice block already, and would get a "
            "second. Run this without `>>`, and put the new block in place of the old."
        )
    if not (options["rig"] or options["unit_station"]):
        options["unit_station"] = str(source.folder)
    driving, survey = Driving(**options), Survey(source)
    rig = driving.chosen_rig
    if not rig.has_desk:
        raise BenchError(
            "characterise gives commands, so the rig needs an `operator` with a screen."
        )
    plan = plan_run([survey.scenario()], rig)
    progress, stopper = TerminalProgress(1, rig, show=lambda result: None), Stopper()
    with rig.reserved(), stopper.listening():
        folder: Path = new_folder(driving.out)
        with hold(f"run {folder.resolve()}", f"the run in {folder}"), progress.showing():
            about = driving.about("characterise")
            run_plan(plan, rig, folder, RunOptions(about=about), progress, stopper)
    run = Run(folder)
    [result] = run.results()
    failures = [*failures_of(result), *(of_finding(finding, None) for finding in run.findings)]
    dangers = dict.fromkeys(failure.text for failure in failures if failure.is_safety)
    stopped = next((s for s in result.steps if s["verdict"] in ("error", "inconclusive")), None)
    trouble = run.trouble or (stopped and f"{stopped['text']}: {stopped['message']}")
    trouble = trouble or ("" if survey.trials else result.message)
    if survey.trials:
        for line in (*timer_table(survey.trials, source), *survey.trials.notes):
            say(line, err=True)
    for warning in (*run.found, *run.warnings):
        say(f"warning: {warning}", err=True)
    for text in dangers:
        say(f"UNSAFE: {text}.", err=True)
    if dangers:
        say("No setting allows that. The generated tests will fail this unit.", err=True)
    say(f"It took {result.duration / 60:.0f} min of the unit's time. Record: {run.path}", err=True)
    if trouble or not survey.trials:
        say(f"error: {trouble}", err=True)
        raise SystemExit(1 if dangers else 3)
    # The line before it keeps the block apart from a file that ends without one.
    caution = ["# The unit did something UNSAFE, which may have misled what follows."] * bool(
        dangers
    )
    for line in ("", *caution, *practice_block(survey.trials.found, source)):
        say(line)
    raise SystemExit(1 if dangers else 0)
