"""The scenarios and walks that mutants are tried on, each with its tape."""

import gc
import hashlib
import pickle
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

import bench
import field_sim
from bench.base.bundled import STATIONS
from bench.config.station import load_station
from bench.run.scenarios import Scenario
from bench.suites.explore.walks import walks
from bench.suites.generate.suite import generate
from bench.suites.mutate.trial import as_scenario
from benchmarks.assess import tapes
from benchmarks.assess.mutants import Mutant
from benchmarks.assess.tapes import Tape, record

NAMES = ("passing_loop", "junction")
WALK_LENGTH = 200


class Case(NamedTuple):
    scenario: Scenario
    tape: Tape

    def reaches(self, mutant: Mutant) -> bool:
        return mutant.lines is None or not self.tape.lines[mutant.module].isdisjoint(mutant.lines)


class Cases(NamedTuple):
    suites: Sequence[Sequence[Case]]
    """One for each station, the smallest first."""
    walks: Sequence[Case]

    def reach(self, mutant: Mutant) -> bool:
        return any(case.reaches(mutant) for cases in (*self.suites, self.walks) for case in cases)


def load_cases(folder: Path, steps: int, seed: int) -> Cases:
    """Tapes are kept in `folder` until the code that plays them changes."""
    gc.disable()  # The tapes are millions of objects, and none is garbage.
    store, stamp = folder / "tapes.pickle", _stamp()
    stamped, kept = pickle.loads(store.read_bytes()) if store.exists() else ("", {})
    kept = kept if stamped == stamp else {}
    known = len(kept)
    gc.freeze()
    gc.enable()

    def case(scenario: Scenario) -> Case:
        key = (scenario.station.name, *(step.text for step in scenario.steps))
        if key not in kept:
            kept[key] = record(scenario)
        return Case(scenario, kept[key])

    suites, explored = [], []
    for source in map(load_station, NAMES):
        suites.append(_in_turn(case(as_scenario(t, source)) for t in generate(source.station)))
        explored += map(case, walks(source, steps, WALK_LENGTH, seed))
    if len(kept) > known:
        (part := store.with_suffix(".part")).write_bytes(pickle.dumps((stamp, kept)))
        part.replace(store)
    gc.freeze()
    return Cases(suites, explored)


def _in_turn(cases: Iterable[Case]) -> list[Case]:
    """One of each kind in turn, so that a safety finding comes early."""
    kinds = defaultdict(list)
    for case in cases:
        kinds[case.scenario.tags[0]].append(case)
    return [case for turn in zip_longest(*kinds.values()) for case in turn if case]


def _stamp() -> str:
    """Of all that bears on a tape, but for what only writes the steps."""
    home = Path(bench.__file__).parent
    paths = [p for p in home.rglob("*.py") if home / "suites" not in p.parents]
    paths += [*Path(field_sim.__file__).parent.rglob("*.py"), Path(tapes.__file__)]
    paths += [path for path in STATIONS.rglob("*") if path.is_file()]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(paths))).hexdigest()
