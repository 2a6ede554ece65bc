"""Each failure of a scenario, in the railway's terms and with the requirement that it breaks."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from bench.base.language import said
from bench.base.requirements import CLASSES, REQUIREMENTS, Requirement
from bench.record.results import ScenarioResult

_RENAMED = {"throw-locked": "points-locked"}
"""Findings recorded without a requirement have only their rule."""
_OF_ELEMENTS = ("crossing-closes", "crossing-opens", "position-shown", "signal-shown")
"""A step may state these of a route, but it is the element that fails."""


class Failure(NamedTuple):
    requirement: Requirement
    about: tuple[str, ...]
    text: str
    scenario: int | None
    """Its index; None for what happened while the unit was being left."""
    time: float = 0.0
    state: str = ""
    settings: tuple[str, ...] = ()
    misleading: bool = False
    is_last_step: bool = False

    @property
    def is_safety(self) -> bool:
        return self.requirement.kind == "safety"


def failures_of(result: ScenarioResult) -> list[Failure]:
    """The worst class first, and in each the earliest."""
    if result.verdict != "fail":
        return []
    found = [of_finding(f, result.index) for f in result.findings if f["verdict"] == "fail"]
    found += _of_steps(result)
    if not found:
        text = result.message or f"{result.name} failed"
        found.append(Failure(REQUIREMENTS["function"], (), text, result.index))
    return sorted(found, key=lambda one: (CLASSES.index(one.requirement.kind), one.time))


def of_finding(finding: dict[str, Any], scenario: int | None) -> Failure:
    name = finding.get("requirement") or _RENAMED.get(finding["rule"], finding["rule"])
    return Failure(
        REQUIREMENTS.get(name) or REQUIREMENTS["no-accident"],
        tuple(map(str, finding.get("about", ()))),
        str(finding["message"]),
        scenario,
        finding["t"],
        finding.get("state", ""),
        (finding["setting"],) if "setting" in finding else (),
    )


def _of_steps(result: ScenarioResult) -> Iterator[Failure]:
    played = [step for step in result.steps if "t" in step]
    for number, step in enumerate(played):
        if step["verdict"] != "fail":
            continue
        words = step["text"].casefold().split()
        unstated = "indication" if {"screen", "alarm"} & {*words[1:3]} else "function"
        requirement = REQUIREMENTS.get(step.get("requirement", "")) or REQUIREMENTS[unstated]
        about = tuple(map(str, step.get("about", ())))
        yield Failure(
            requirement,
            about,
            _wording(requirement, about, step, played[:number]),
            result.index,
            step.get("end", step["t"]),
            settings=requirement.settings,
            misleading=bool(step.get("misleading")),
            is_last_step=step is played[-1],
        )


def _wording(
    requirement: Requirement, about: tuple[str, ...], step: dict[str, Any], before: list[Any]
) -> str:
    expected, seen = step.get("expected", ""), step.get("seen", "")
    if expected.startswith("the last command") and before:
        action = next((s["text"] for s in before[::-1] if s["text"].startswith("operator")), "")
        wrongly = "accepted" if expected.endswith("refused") else "refused"
        return said(f"`{action.removeprefix('operator ')}` was {wrongly}, and should not have been")
    detail = (
        said(f"expected {expected}, but saw {seen}") if expected and seen else step.get("message")
    )
    if requirement.name in CLASSES or not about:
        return f"{about[0] if about else step['text']}: {detail or said('it failed')}"
    subject = about[0]
    if requirement.name in _OF_ELEMENTS and about[1:] and subject not in expected.split():
        subject = f"{about[1]} ({subject})"
    return f"{subject} {requirement.failure}: {detail}"
