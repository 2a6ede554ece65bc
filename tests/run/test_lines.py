"""A line of the record is the JSON that the standard library writes, however it is made."""

import json

from hypothesis import given, settings
from hypothesis import strategies as st

from bench.record.log import as_line

_TRICKY = st.lists(st.sampled_from([*'\\xUu0"áŽ€😀\n\ud83d', "null"])).map("".join)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(_TRICKY)
def test_any_text(text):
    event = {"kind": "step", "text": text, text + "!": 1}
    assert as_line(event) == json.dumps(event, separators=(",", ":")) + "\n"
