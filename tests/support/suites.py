"""Generated suites against the virtual unit, and the nonconformities that come of them."""

import dataclasses
import shutil
import tempfile
from functools import cache
from pathlib import Path

from bench.base.clock import SimLoop, run_on
from bench.commissioning.habits.survey import Survey
from bench.commissioning.habits.telling import practice_block
from bench.config.station import load_station
from bench.record.results import SUMMARY_KINDS
from bench.reports.failures import failures_of
from bench.reports.nonconformities import nonconformities
from bench.rigs.simulated import SimulatedRig
from bench.run.play import play
from bench.run.simulation import result_of, simulate
from bench.suites.generate.suite import generate
from bench.suites.mutate.trial import as_scenario
from tests.support.playing import station
from tests.support.practices import differing


def declaring(where, *ways):
    """The station, with these ways stated under `practice`."""
    source = station(where)
    return dataclasses.replace(source, station=differing(source.station, *ways)) if ways else source


def suite(source, *tags, **options):
    """With tags, only the scenarios that have one of them."""
    tests = generate(source.station, **options)
    return [as_scenario(t, source) for t in tests if not tags or {*tags} & {*t.tags}]


@cache
def bundled_suite(where):
    return suite(station(where))


def _keeping(events):
    return lambda event: events.append(event) if event["kind"] in SUMMARY_KINDS else None


def _rig(jop=None, **options):
    """`jop` is a desk file, and the `Jop` that draws it."""
    return jop[1].rig(jop[0], **options) if jop else SimulatedRig(**options)


def on_new_units(scenarios, link="direct", **rig):
    """Yields each result. Options are those of `SimulatedRig`."""
    direct = link == "direct" and "jop" not in rig and _rig(link=link, **rig)
    for index, scenario in enumerate(scenarios):
        events, own = [], "can" if "cassettes" in scenario.tags else link
        its = direct if direct and own == link else _rig(link=own, **rig)
        simulate(scenario, its, _keeping(events), index=index)
        yield result_of(events)


def on_one_unit(scenarios, rig, between=lambda session: None):
    """The results and the events, with one unit carried over as a real one is."""
    rig.simulated = False
    events = []

    async def work():
        async with rig.session(scenarios[0].source, events.append) as session:
            for index, played in enumerate(scenarios):
                await play(session, played, index)
                between(session)

    loop = SimLoop()
    loop.set_exception_handler = lambda handler: None
    run_on(loop, work())
    starts = [i for i, event in enumerate(events) if event["kind"] == "scenario"]
    ends = [*starts[1:], len(events)]
    return [result_of(events[a:b]) for a, b in zip(starts, ends, strict=True)], events


def listed(results):
    """The nonconformities, as a report lists them."""
    return nonconformities(map(failures_of, results))


def not_passed(results):
    return [(r.name, r.verdict, r.reasons()[:2]) for r in results if r.verdict != "pass"]


def dangers(results):
    return (failure for r in results for failure in failures_of(r) if failure.is_safety)


def characterised(source, **rig):
    """The station with the block that `characterise` prints appended, and that trial's result."""
    survey = Survey(source)
    [result], _ = on_one_unit([survey.scenario()], _rig(**rig))
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(source.folder, Path(folder, "station"))
        with (copy / "station.yaml").open("a", encoding="utf-8") as file:
            print(
                "",
                *practice_block(survey.trials.found, source),
                sep="\n",
                file=file,
            )
        return load_station(str(copy)), result


def verdicts_by(link, scenarios, **rig):
    """Of each scenario and step, with the requirements that were broken."""
    return [
        (
            r.name,
            r.verdict,
            [s["verdict"] for s in r.steps],
            {f.requirement for f in failures_of(r)},
        )
        for r in on_new_units(scenarios, link, **rig)
    ]
