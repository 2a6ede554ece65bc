"""A retest: what did not pass is played again, and the new folder keeps every earlier attempt.

The earlier plan stays at the head of the new one, so a scenario keeps its number.
"""

import contextlib
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from bench.base.bundled import SCENARIOS
from bench.base.errors import BenchError, InputError, Problem
from bench.config.protocol import DETAILS, details_in
from bench.config.scenario import Origin
from bench.record.files import write_whole
from bench.record.log import DEFAULT_PARENT, EVENTS, cannot_write
from bench.record.reading import EARLIER, LONGEST_LINE, Run
from bench.record.results import ScenarioResult
from bench.record.stations import station_hash
from bench.record.tables import TABLES
from bench.rigs.base import Rig
from bench.run.plan import Plan
from bench.run.scenarios import Scenario, load_suite

_ANEW = "Start a new run."


def run_to_retest(folder: Path, command: str, out: Path | None = None) -> Run:
    """That run; or its newest retest nearby that failed, so that no failure drops out."""
    run = Run(folder)
    near = run.folder.resolve().parent, DEFAULT_PARENT, run.folder, (out or DEFAULT_PARENT).parent
    homes = {home.resolve(): home for home in near}.values()
    later = [each for home in homes for each in _retests_in(home, run.seal)]
    run = max(later, key=lambda each: (len(each.earlier), each.path.stat().st_mtime), default=run)
    if run.unsound:
        raise _refusal(run, run.unsound, "Restore it from a copy.")
    if (made_by := run.heading.get("command", "run")) != command:
        remedy = f"Use `{made_by} --retest`." if made_by in ("run", "campaign") else _ANEW
        raise _refusal(run, f"it was made by `{made_by}`", remedy)
    details_in(run.folder)
    return run


def _retests_in(home: Path, seal: str) -> Iterator[Run]:
    for path in home.glob(f"*/{EVENTS}"):
        with contextlib.suppress(OSError, InputError), path.open("rb") as file:
            if seal.encode() in file.readline(LONGEST_LINE):
                run = Run(path)
                own = (r for r in run.results() if run.attempt_of(r.index) is run)
                if run.findings or any(result.verdict == "fail" for result in own):
                    yield run


def _refusal(run: Run, why: str, remedy: str = _ANEW) -> InputError:
    return InputError(Problem(str(run.folder), None, f"cannot be retested: {why}", remedy))


def check_same_unit(before: Run, rig: Rig) -> None:
    """A failure of a physical unit is not put right on a stand-in, nor the other way round."""
    virtual = rig.unit != "external" or bool(rig.as_json().get("virtual"))
    kind = "virtual unit" if virtual else "external logic" if rig.simulated else "external unit"
    # A served unit may own up only once it has been reached.
    may_own_up = before.virtual and before.heading["unit"] == rig.unit
    if kind != before.tested and not may_own_up:
        raise _refusal(before, f"it ran on the {before.tested}, and this would be the {kind}")


def earlier_paths(options: Mapping[str, Any]) -> list[Path]:
    """Those of a run's scenarios, counted from here if they are below it."""
    here, paths = Path.cwd(), map(Path, options.get("paths", ()))
    return [path.relative_to(here) if path.is_relative_to(here) else path for path in paths]


def with_the_unfinished(before: Run, given: Sequence[Scenario]) -> list[Scenario]:
    """`given`, and whatever else did not pass, from where earlier attempts took their scenarios."""
    results, scenarios = list(before.results()), list(given)
    sources = {scenario.station.name: scenario.source for scenario in given}
    for attempt in before.attempts[::-1]:
        now, _ = _match(before, results, scenarios)
        wanted = [r for r in results if r.verdict != "pass" and r.index not in now]
        paths = earlier_paths(attempt.heading.get("options", {})) or [SCENARIOS]
        # One that no longer loads keeps its result.
        with contextlib.suppress(InputError):
            others = load_suite(paths).scenarios if wanted else ()
            for each in _match(before, wanted, others)[0].values():
                source = sources.setdefault(each.station.name, each.source)
                scenarios += [replace(each, source=source)] * (each.station == source.station)
    return scenarios


def plan_retest(before: Run, plan: Plan, *, everything: bool = False) -> Plan:
    """`plan` is of the scenarios as they are now."""
    results = list(before.results())
    sources = {source.station.name: source for source in plan.sources}
    if strangers := {result.station for result in results} ^ sources.keys():
        remedy = "Give scenarios for the same stations, under the same names."
        raise _refusal(before, f"only one of the two runs has the station {min(strangers)}", remedy)
    now, added = _match(before, results, plan.scenarios)
    hashes = {name: station_hash(source.station) for name, source in sources.items()}
    scenarios, carried, last = [], set(), _before_leaving(before)
    for result in results:
        scenario = now.get(result.index)
        judged_by, made_for = before.station_hash(result.index), before.generated_for(result.index)
        altered = {judged_by, made_for} != {hashes[result.station]}
        # One that was played from a stale file is played again once its file is fresh.
        freshened = made_for != judged_by and _made_for(scenario) not in ("", made_for)
        stands = result.verdict == "pass" and result.index != last and not (everything or freshened)
        if scenario is None:
            scenario = Scenario(result.name, result.file, sources[result.station], (), ())
            carried.add(result.index)
        elif stands and _is_same(result, scenario) and not (altered and _of_alteration(scenario)):
            carried.add(result.index)
            scenario = replace(scenario, file=result.file)
        scenarios.append(scenario)
    if len(carried) == len(results) and not added:
        raise BenchError(_nothing_to_play(before, results, hashes))
    planned = {(scenario.station.name, scenario.name) for scenario in (*scenarios, *added)}
    left_out = {(s.station.name, s.name): (s, why) for s, why in plan.left_out}
    for entry in before.heading["left_out"]:
        if source := sources.get(entry["station"]):
            origin = Origin(**entry["suite"]) if "suite" in entry else None
            known = Scenario(entry["name"], entry["file"], source, (), (), suite=origin)
            left_out.setdefault((entry["station"], entry["name"]), (known, entry["reason"]))
    unplayed = tuple(pair for key, pair in left_out.items() if key not in planned)
    return Plan((*scenarios, *added), unplayed, frozenset(carried))


def _match(
    before: Run, results: Sequence[ScenarioResult], scenarios: Sequence[Scenario]
) -> tuple[dict[int, Scenario], list[Scenario]]:
    """The scenario that each result now has, and the new ones. Namesakes go by steps, then file."""
    earlier, now = defaultdict(list), dict[int, Scenario]()
    for result in results:
        earlier[result.station, result.name].append(result)

    def akin(result: ScenarioResult, scenario: Scenario) -> bool:
        """A namesake from a lighter suite puts no failure right."""
        old, new = before.attempt_of(result.index).origins.get(result.index), scenario.suite
        return not old or bool(new and (old["depth"], old["since"]) == (new.depth, new.since))

    tests: tuple[Callable[[ScenarioResult, Scenario], bool], ...] = (
        _is_same,
        lambda r, s: akin(r, s) and Path(r.file).name == Path(s.file).name,
        lambda r, s: akin(r, s) and sum(akin(x, s) for x in earlier[r.station, r.name]) == 1,
    )
    left = list(scenarios)
    for fits in tests:
        waiting, left = left, []
        for scenario in waiting:
            free = (r for r in earlier[scenario.station.name, scenario.name] if r.index not in now)
            if found := next((result for result in free if fits(result, scenario)), None):
                now[found.index] = scenario
            else:
                left.append(scenario)
    return now, left


def _is_same(result: ScenarioResult, scenario: Scenario) -> bool:
    return [step["text"] for step in result.steps] == [step.text for step in scenario.steps]


def _made_for(scenario: Scenario | None) -> str:
    return scenario.suite.station if scenario and scenario.suite else ""


def _of_alteration(scenario: Scenario) -> bool:
    return bool(scenario.suite and scenario.suite.since)


def _before_leaving(before: Run) -> int | None:
    """A failure while the unit was being left belongs to no scenario, so the last one stands in."""
    return before.findings[-1].get("after") if before.findings else None


def _nothing_to_play(before: Run, results: Sequence[ScenarioResult], hashes: dict[str, str]) -> str:
    if gone := [result.name for result in results if result.verdict != "pass"]:
        return f"what did not pass is not among these scenarios: {', '.join(gone[:3])}."
    if changed := [r for r in results if before.station_hash(r.index) != hashes[r.station]]:
        old = before.attempt_of(changed[0].index).station_folder(changed[0].station)
        return (
            f"every scenario passed, but the station has changed since. Test the alteration: "
            f"`generate STATION --since {old or 'OLD_STATION'} --out DIR`, then "
            f"`run DIR --retest {before.folder}`."
        )
    if before.outdated:
        return "the station has changed since these scenarios were generated. Generate them again."
    return "every scenario passed, so there is nothing to retest. Add --all to play them again."


def about_retest(before: Run, plan: Plan, reason: str) -> dict[str, Any]:
    """For the `run` event."""
    return {
        "reason": reason,
        "earlier": [attempt.seal for attempt in before.attempts],
        "carried": sorted(plan.carried),
    }


def keep_earlier(before: Run, folder: Path) -> None:
    """Copies what no report can give back. The earlier folder is left as it is."""
    try:
        for number, attempt in enumerate(before.attempts, 1):
            kept = folder / EARLIER / str(number)
            kept.mkdir(parents=True, exist_ok=True)
            for name in (EVENTS, DETAILS, *(path.name for path in attempt.folder.glob("*.pcap"))):
                if (attempt.folder / name).is_file():
                    shutil.copyfile(attempt.folder / name, kept / name)
            if attempt.heading.get("tables") and (attempt.folder / TABLES).is_dir():
                shutil.copytree(attempt.folder / TABLES, kept / TABLES, dirs_exist_ok=True)
    except OSError as error:
        raise cannot_write(folder / EARLIER, error) from None
    if (before.folder / DETAILS).exists() and not (folder / DETAILS).exists():
        write_whole(folder / DETAILS, details_in(before.folder).for_a_retest().lines())
