"""`campaign`: every fault of every element, in each route state that it bears on."""

from typing import Any

import click

from bench.cli.options import driving_options, resume_option, retest_options

_CHOICES = ("elements", "faults", "states", "routes", "every_route", "pairs", "sample")


@click.command("campaign")
@click.argument("station")
@click.option("--element", "elements", multiple=True, metavar="NAME", help="Only it, or this wire.")
@click.option("--fault", "faults", multiple=True, metavar="KIND", help="Only this kind of fault.")
@click.option(
    "--state",
    "states",
    multiple=True,
    metavar="STATE",
    help="Only idle, worked, setting, clear, passing or cancelling.",
)
@click.option("--route", "routes", multiple=True, metavar="NAME", help="Only with this route.")
@click.option("--every-route", is_flag=True, help="Not just one route for each part it plays.")
@click.option("--pairs", is_flag=True, help="Two faults at a time; 500 pairs unless --sample.")
@click.option("--sample", type=click.IntRange(1), metavar="N", help="Draw N cases, by --seed.")
@click.option(
    "--side-by-side/--one-by-one",
    default=None,
    help="Whether cases that do not touch share a scenario [side by side, but in simulated time].",
)
@click.option("--list", "listing", is_flag=True, help="Print the cases, and run nothing.")
@driving_options
@resume_option
@retest_options
def command(
    station: str, listing: bool, side_by_side: bool | None, resume: str | None, **options: Any
) -> None:
    """Inject each fault in each route state, and record how the unit reacts.

    The matrix is in the report, and in campaign.csv. Filters may be repeated.
    """
    from bench.cli.driving import Driving
    from bench.cli.progress import say, warn
    from bench.config.station import load_station
    from bench.suites.campaign.plan import Choice, campaign, scenarios_of
    from bench.suites.written import least_time

    chosen = {name: options.pop(name) for name in _CHOICES}
    driving = Driving(**options).going_on("campaign", resume)
    if before := driving.options_before:
        chosen = {name: value or before.get(name, value) for name, value in chosen.items()}
        if side_by_side is None:
            side_by_side = before.get("side_by_side", False)
    timed = listing or not driving.chosen_rig.simulated
    if side_by_side is None:
        side_by_side = timed
    source = load_station(station)
    warn(source.warnings)
    cases, total = campaign(source, Choice(**chosen), driving.seed or 0)
    scenarios = scenarios_of(source, cases, side_by_side=side_by_side)
    if listing:
        for case in cases:
            say(case.name)
    count = f"{len(cases)} cases" + (f", drawn from {total}" if total > len(cases) else "")
    if side_by_side:
        count += f", side by side in {len(scenarios)} scenarios"
    if timed:
        count += f". On a real unit their waits alone take {least_time(scenarios)}"
    say(f"{count}.", err=True)
    if not listing:
        about = driving.about("campaign", side_by_side=side_by_side, **chosen)
        raise SystemExit(driving.run(scenarios, about, quiet_passes=True))
