"""The wiring check's result in the terminal: a line for each wire that is not proved right."""

from collections import Counter

from bench.cli.progress import say, show_result
from bench.record.results import ScenarioResult


def show_wires(result: ScenarioResult) -> None:
    wires = [step for step in result.steps[2:] if "end" in step]
    if not wires or result.verdict == "error":
        show_result(result)
        return
    width = max(len(step["text"]) for step in wires)
    for verdict in ("inconclusive", "fail"):
        for step in wires:
            if step["verdict"] == verdict:
                say(f"{step['text']:{width}}  {step['message']}")
    counts = Counter(step["message"].partition(":")[0] for step in wires)
    say(f"{len(wires)} wires: {', '.join(f'{n} {state}' for state, n in counts.most_common())}.")
