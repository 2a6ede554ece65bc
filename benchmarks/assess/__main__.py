"""`make assess`. Exit code 1: a walk convicts a mutant in which the suite finds nothing unsafe."""

import argparse
import contextlib
import multiprocessing
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from bench.run.simulation import become_worker
from benchmarks.assess import table
from benchmarks.assess.cases import Cases, load_cases
from benchmarks.assess.exclusions import NEVER_RUN
from benchmarks.assess.judging import judge
from benchmarks.assess.logic import MUTATED
from benchmarks.assess.mutants import Mutant, drawn, mutants_of
from benchmarks.assess.playing import FATES

_work: tuple[dict[str, Mutant], Cases, bool]
"""Forked workers inherit it."""


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("it must be 1 or more")
    return int(text)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks.assess", description=__doc__)
    add = parser.add_argument
    add("--sample", type=_positive, default=500, help="how many mutants")
    add("--seed", type=int, default=1, help="of the sample and the walks")
    add("--steps", type=_positive, default=8000, help="of exploration, on each station")
    add("--jobs", type=_positive, default=1)
    add("--out", type=Path, default=Path("build/assess"), help="for mutants.csv and the tapes")
    add("--resume", action="store_true", help="keep the rows that mutants.csv has")
    add("--only", nargs="+", metavar="NAME", help="judge only these mutants, or these fates, again")
    add("--thorough", action="store_true", help="run the junction's suite after a failure too")
    return parser


def _row(name: str) -> table.Row:
    mutants, cases, thorough = _work
    began = time.process_time()
    judged = judge(mutants[name], cases, thorough=thorough)
    return table.row_of(mutants[name], judged, time.process_time() - began)


def main() -> int:
    global _work
    parser = _parser()
    options = parser.parse_args()
    mutants = {mutant.name: mutant for module in MUTATED for mutant in mutants_of(module)}
    if unknown := set(options.only or ()) - {*mutants, *FATES}:
        parser.error(f"no such mutant or fate: {', '.join(sorted(unknown))}")
    options.out.mkdir(parents=True, exist_ok=True)
    path = options.out / "mutants.csv"
    rows = table.read(path) if options.resume or options.only else {}
    if any(n not in mutants or mutants[n].change != row["change"] for n, row in rows.items()):
        parser.error(f"{path} is of other logic: run without --resume and --only")

    print("Recording the sound unit...", file=sys.stderr)
    cases = load_cases(options.out, options.steps, options.seed)
    for case in (case for each in (*cases.suites, cases.walks) for case in each):
        if case.tape.outcome.fate != "survived":
            parser.exit(3, f"The sound unit does not pass: {case.tape.outcome}\n")
    reasons = {n: m.excluded or ("" if cases.reach(m) else NEVER_RUN) for n, m in mutants.items()}
    for reason, count in Counter(reasons.values()).most_common():
        print(f"{count:5}  {f'left out: {reason}' if reason else 'to draw from'}", flush=True)

    if options.only:
        again = (name for name, row in rows.items() if row["fate"] in options.only)
        names = list(dict.fromkeys([*(name for name in options.only if name in mutants), *again]))
    else:
        pool = (mutant for name, mutant in mutants.items() if not reasons[name])
        names = [m.name for m in drawn(pool, options.sample, options.seed) if m.name not in rows]
    _work = mutants, cases, options.thorough
    with contextlib.ExitStack() as stack:
        each = map
        if options.jobs > 1:
            context = multiprocessing.get_context("fork")
            workers = ProcessPoolExecutor(options.jobs, context, become_worker)
            stack.callback(workers.shutdown, cancel_futures=True)
            each = workers.map
        for done, row in enumerate(each(_row, names), 1):
            rows[row["mutant"]] = row
            table.write(path, rows.values())
            print(f"{done}/{len(names)} {row['mutant']} {row['fate']}", file=sys.stderr)
    print("", *table.summary(list(rows.values())), f"\nEvery mutant is in {path}.", sep="\n")
    return int(any(row["breach"] for row in rows.values()))


if __name__ == "__main__":
    sys.exit(main())
