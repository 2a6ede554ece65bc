"""Each case's part of a recorded scenario: its steps, its elements, and so its verdict."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from bench.base.requirements import REQUIREMENTS
from bench.base.verdicts import Verdict, worst
from bench.record.results import Event, ScenarioResult

TAG = "campaign"
STATE, ROUTE = "state:", "route:"
"""A campaign's scenario has the tag `campaign`, and the state and the route of each case."""


class Part(NamedTuple):
    """One of the `cases` of a `scenario` event."""

    state: str
    route: str
    steps: Sequence[int]
    names: Sequence[str]
    """The routes, elements and outputs that no other case in the scenario has to do with."""


class Share:
    """What is about no case in particular is about all of them."""

    def __init__(self, part: Part, others: Iterable[Part]) -> None:
        self.state, self.route = part.state, part.route
        self.steps = frozenset(part.steps)
        self._own = frozenset(part.names)
        self._theirs = frozenset(name for other in others for name in other.names)

    def has(self, *names: str) -> bool:
        return not self._own.isdisjoint(names) or self._theirs.isdisjoint(names)

    def findings(self, result: ScenarioResult) -> list[dict[str, Any]]:
        return [f for f in result.findings if self.has(f.get("unit", ""), *f.get("about", ()))]

    def verdict(self, result: ScenarioResult) -> Verdict:
        """It passes only if the whole scenario was played, with the monitors content throughout."""
        if not self._theirs:
            return result.verdict
        own = self.findings(result)
        verdicts: list[Verdict] = [*self._of_steps(result), *(found["verdict"] for found in own)]
        if any(_spoils_all(found) for found in result.findings):
            verdicts.append("inconclusive")
        if result.message or not result.finished:
            verdicts.append("error")
        elif result.verdict != worst(p["verdict"] for p in (*result.steps, *result.findings)):
            verdicts.append(result.verdict)
        return worst(verdicts)

    def _of_steps(self, result: ScenarioResult) -> Iterator[Verdict]:
        for index, step in enumerate(result.steps):
            if index in self.steps:
                # A joint step that fails for a neighbour has not seen this case out.
                theirs = step["verdict"] == "fail" and not self.has(*step.get("about", ()))
                yield "inconclusive" if theirs else step["verdict"]
            elif "t" not in step or step["verdict"] == "error":
                yield "inconclusive"


def _spoils_all(finding: dict[str, Any]) -> bool:
    """A neighbour's fault may be the cause of what is unsafe."""
    requirement = REQUIREMENTS.get(finding.get("requirement", ""))
    return requirement is None or requirement.kind == "safety" or requirement.name == "no-accident"


def tagged(heading: Event, start: str) -> str:
    return next((tag.removeprefix(start) for tag in heading["tags"] if tag.startswith(start)), "")


def shares_of(heading: Event, steps: int) -> list[Share]:
    """A scenario that lists no `cases` is one case."""
    listed = heading.get("cases", ())
    parts = [Part(*(case[name] for name in Part._fields)) for case in listed]
    parts = parts or [Part(tagged(heading, STATE), tagged(heading, ROUTE), range(steps), ())]
    return [Share(part, (other for other in parts if other is not part)) for part in parts]
