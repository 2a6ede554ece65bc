"""How long generated tests take on one unit."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bench.suites.generate.prompts import Prompts
from bench.suites.generate.script import COMMAND, POLL, Test

_PROMPT = 8.0


def clock_time(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def estimate(tests: Sequence[Test]) -> Iterator[str]:
    """A table by kind, then the total and what it rests on."""
    counts: Counter[str] = Counter()
    seconds: dict[str, float] = {}
    commands = 0
    for test in tests:
        kind = test.tags[0]
        counts[kind] += 1
        seconds[kind] = seconds.get(kind, 0.0) + test.seconds
        commands += test.commands
    yield f"{'Tag':12}{'Scenarios':>10}{'Time':>13}"
    for kind, count in counts.items():
        yield f"{kind:12}{count:10}{clock_time(seconds[kind]):>13}"
    yield ""
    over_can = seconds.pop("cassettes", 0.0)
    more = f"; over CAN, {clock_time(over_can)} more for the cassettes" if over_can else ""
    yield f"On a real unit: about {clock_time(sum(seconds.values()))}{more}."
    yield f"That is with a poll every {POLL * 1000:.0f} ms, and a unit that answers within one."
    yield f"It counts {COMMAND:g} s at the desk for each of about {commands} commands."


def by_hand(tests: Sequence[Test], prompts: Prompts) -> Iterator[str]:
    total = sum(prompts)
    waits = sum(test.seconds - test.commands * COMMAND for test in tests)
    yield (
        f"With a person at the desk: about {total} prompts, "
        f"for {prompts.commands} commands and {prompts.questions} looks at the screen."
    )
    yield f"At {_PROMPT:g} s a prompt, that is about {clock_time(waits + total * _PROMPT)}."
