"""The options that every command which drives a unit shares."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])

_PATH = click.Path(path_type=Path)
_DRIVING = (
    click.option(
        "--rig",
        type=_PATH,
        metavar="FILE",
        help="An external unit or logic. Without it: the virtual unit, in simulated time.",
    ),
    click.option(
        "--real-time", is_flag=True, help="The virtual unit as a process, by the wall clock."
    ),
    click.option(
        "--unit-station",
        metavar="DIR",
        help="Configure the virtual unit from DIR, while the bench goes by the approved station.",
    ),
    click.option("--link", metavar="simcan|can", help="How to reach the virtual unit."),
    click.option(
        "--defect",
        "defects",
        multiple=True,
        metavar="NAME",
        help="Plant a fault in the virtual unit; `serve --list-defects` names them.",
    ),
    click.option("--jop", is_flag=True, help="Work the virtual unit through its JOP's picture."),
    click.option("--look", metavar="LOOK", help="Of that JOP, as for `serve` [classic]."),
    click.option("--desk", type=_PATH, metavar="FILE", help="Its desk file [desk.yaml]."),
    click.option("--out", type=_PATH, metavar="DIR", help="The run's folder [reports/<time>]."),
    click.option(
        "--jobs", type=click.IntRange(1, 256), default=1, metavar="N", help="Processes to use."
    ),
    click.option("--tag", "tags", multiple=True, help="Only scenarios with one of these tags."),
    click.option("--seed", type=int, help="For whatever is random [0]."),
    click.option("-x", "stop_at_failure", is_flag=True, help="Stop at the first failure."),
    click.option("--tester", metavar="NAME", help="Who runs the test [the login name]."),
)

language_option = click.option(
    "--lang",
    type=click.Choice(("en", "cs")),
    help="The language of reports and prompts [that of the locale].",
)

resume_option = click.option(
    "--resume",
    is_flag=False,
    flag_value="",
    metavar="[RUN]",
    help="Go on with an interrupted run: RUN, or --out, or else the newest in reports/.",
)

_RETEST = (
    click.option(
        "--retest",
        type=_PATH,
        metavar="RUN",
        help="Play again what did not pass in RUN, into a new folder that keeps both results.",
    ),
    click.option("--reason", metavar="TEXT", help="Why it is retested, for the protocol."),
    click.option("--all", "everything", is_flag=True, help="Retest what passed, too."),
    click.option("--software", metavar="VERSION", help="The unit's, for the protocol."),
)


def retest_options(command: F) -> F:
    for option in reversed(_RETEST):
        command = option(command)
    return command


def unit_options(command: F) -> F:
    """Those that choose the unit, the run's folder and the tester."""
    for option in reversed((*_DRIVING[:9], _DRIVING[-1])):
        command = option(command)
    return language_option(command)


def driving_options(command: F) -> F:
    """The command gets them as keyword arguments, for `bench.cli.driving.Driving`."""
    for option in reversed(_DRIVING):
        command = option(command)
    return language_option(command)
