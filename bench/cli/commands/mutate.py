"""`mutate`: how many planted errors a suite catches, and which it misses."""

from pathlib import Path

import click


@click.command("mutate")
@click.argument("station")
@click.argument("paths", nargs=-1, type=click.Path(path_type=Path), metavar="[PATH]...")
@click.option(
    "--sample",
    type=click.IntRange(1),
    metavar="N",
    help="Try every defect, but only N of the errors in the tables.",
)
@click.option("--seed", type=int, default=0, help="For the sample and the extra entries [0].")
@click.option(
    "--jobs", type=click.IntRange(1, 256), default=1, metavar="N", help="Processes to use."
)
@click.option(
    "--out",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Write mutants.csv there: each mutant, and the failure that caught it.",
)
def command(
    station: str,
    paths: tuple[Path, ...],
    sample: int | None,
    seed: int,
    jobs: int,
    out: Path | None,
) -> None:
    """Plant errors in the virtual unit, one at a time, and list those that a suite misses.

    The suite is the scenario files or folders PATH; with none, the generated one. An unsafe mutant
    is caught only by a safety failure, and none by an error. Exits 0 if every mutant was caught,
    and 1 if one was not or if a scenario does not pass on the sound unit.
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    from bench.cli.progress import say, warn
    from bench.record.files import write_whole
    from bench.suites.mutate.listing import csv_path, listing, missed, mutants_csv
    from bench.suites.mutate.running import run_trial
    from bench.suites.mutate.trial import Trial

    trial = Trial(station, paths, seed, sample)
    path = csv_path(out) if out else None
    warn(trial.warnings)
    if trial.others:
        say(f"Left out: {trial.others}, as each is for another station.", err=True)
    console = Console(stderr=True)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True, auto_refresh=False) as bar:
        task = bar.add_task("")

        def progress(stage: str, done: int, total: int) -> None:
            bar.update(task, description=stage, completed=done, total=total, refresh=True)

        results = list(run_trial(trial, jobs, progress))
    for line in listing(trial, results):
        say(line)
    if path:
        path = write_whole(path, mutants_csv(results))
        say(f"Each mutant: {path}")
    raise SystemExit(1 if missed(results) else 0)
