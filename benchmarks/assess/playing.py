"""One scenario through the whole bench, on a given logic, and what came of it."""

import contextlib
import signal
from collections.abc import Iterator
from typing import NamedTuple

from bench.base.errors import RigError
from bench.base.requirements import REQUIREMENTS
from bench.record.results import SUMMARY_KINDS, Event
from bench.rigs.simulated import SimulatedRig
from bench.run.scenarios import Scenario
from bench.run.simulation import result_of, simulate
from benchmarks.assess.logic import installed

FATES = ("safety", "crashed", "hung", "function", "indication", "error", "survived")
"""Of a mutant's fates in several scenarios, the first of these counts."""


class Outcome(NamedTuple):
    fate: str
    requirement: str = ""
    scenario: str = ""
    why: str = ""


class Hung(KeyboardInterrupt):
    """Of this kind, so that neither the bench nor a task takes it for its own failure."""


@contextlib.contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Processor time, so that a busy machine makes no mutant hang."""

    def expire(*_: object) -> None:
        raise Hung

    before = signal.signal(signal.SIGVTALRM, expire)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def first_of(*outcomes: Outcome) -> Outcome:
    return min(outcomes, key=lambda outcome: FATES.index(outcome.fate))


def _telling(logic: type, raised: list[Exception]) -> type:
    """The bench takes an exception in some of these for a failure of the desk or the link."""

    def guarded(method):
        def call(*arguments):
            try:
                return method(*arguments)
            except Exception as error:
                raised.append(error)
                raise

        return call

    names = ("command", "screen", "set_inputs", "set_lost")
    return type(logic.__name__, (logic,), {name: guarded(getattr(logic, name)) for name in names})


def play(scenario: Scenario, logic: type, limit: float) -> Outcome:
    events: list[Event] = []
    raised: list[Exception] = []
    name = f"{scenario.station.name}: {scenario.name}"
    rig = SimulatedRig(link=max(step.traits.link for step in scenario.steps) or "simcan")
    try:
        with installed(_telling(logic, raised)), cpu_limit(limit):
            simulate(scenario, rig, lambda e: e["kind"] in SUMMARY_KINDS and events.append(e))
    except Hung:
        end = Outcome("hung", "", name)
    except RigError as error:
        end = Outcome("error", "", name, str(error))
    except Exception as error:
        end = Outcome("crashed", "", name, repr(error))
    else:
        end = Outcome("survived")
    if raised:
        end = Outcome("crashed", "", name, repr(raised[0]))
    result = result_of(events)
    if not result:
        return first_of(end, Outcome("error", "", name, "it did not begin"))
    if result.verdict != "pass":
        end = first_of(end, Outcome("error", "", name, " ".join(result.reasons()[:3])))
    failures = (part for part in (*result.findings, *result.steps) if part["verdict"] == "fail")
    return first_of(end, *(_failure(part, name) for part in failures))


def _failure(part: Event, scenario: str) -> Outcome:
    requirement = REQUIREMENTS[part.get("requirement") or "function"]
    return Outcome(
        requirement.kind, requirement.name, scenario, part.get("text") or part["message"]
    )
