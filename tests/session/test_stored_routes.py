"""A route that is stored for good must not outlive `normal`, whatever it was waiting for."""

import pytest

from tests.config.station.folders import YAML, edited
from tests.support.defects import BRANCH_LINE
from tests.support.playing import play
from tests.virtual.works import WORKS

STORES = (YAML, "format: 1", "format: 1\npractice: {route_store: until-set, commands: [S+, S-]}")


@pytest.mark.parametrize(
    ("where", "edits", "steps"),
    [
        (WORKS, [], "operator S-T5 SET; normal; lay V5 minus; expect S stop for 30s"),
        (
            BRANCH_LINE,
            [("io_map.csv", "E,TS,1", "E,TS,0")],
            "operator L1-B1 SET; normal; set E.TS 1; expect L1 stop for 10s",
        ),
    ],
    ids=["a hand point", "a consent"],
)
def test_it_does_not_set_later(tmp_path, where, edits, steps):
    result = play(steps.split(";"), str(edited(tmp_path, where, STORES, *edits)))
    assert (result.verdict, result.reasons()) == ("pass", [])
