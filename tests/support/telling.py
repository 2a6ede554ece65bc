"""What is left in English of all that a report says of some scenarios."""

from bench.base.language import speaking
from bench.base.retelling import retold
from tests.support.suites import listed


def left_of(station, texts, steps=()):
    """The steps' own text is never translated."""
    names = {station.name, *station.kinds, *station.routes, *station.wires_by_name}
    with speaking("cs", names):
        return {piece for text in set(texts) if text for piece in retold(text).left} - {*steps}


def left_of_results(station, results):
    steps = [step for result in results for step in result.steps]
    entries = listed(results)
    texts = [
        *(text for r in results for text in (r.message, r.normal.get("note"))),
        *(finding["message"] for result in results for finding in result.findings),
        *(step.get(key) for step in steps for key in ("expected", "seen", "message")),
        *(each.text for entry in entries for each in (entry, *entry.cases)),
    ]
    return left_of(station, texts, (step["text"] for step in steps))
