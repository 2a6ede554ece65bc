"""The history of what was observed."""

from bench.base.timing import Bracket
from bench.session.facts import Facts


def test_forgetting_keeps_every_value_that_can_have_stood_at_that_instant():
    facts, key = Facts(), ("V1", "state")
    for start, value in ((0, "plus"), (10, "moving"), (20, "minus"), (30, "moving")):
        facts.put(key, value, Bracket(start, start + 2))
    facts.forget(21)
    assert [entry.value for entry in facts.backwards(key)] == ["moving", "minus", "moving", None]
    facts.forget(100)
    assert [entry.value for entry in facts.backwards(key)] == ["moving", None]
