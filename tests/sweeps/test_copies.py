"""Every generated scenario records the same on a copy of the unit at rest as on a whole one."""

import pytest

from tests.support.defects import BRANCH_LINE, WORKS
from tests.virtual.test_copying import same_events_as_whole_units


@pytest.mark.parametrize("where", ["passing_loop", "junction", WORKS, BRANCH_LINE])
def test_the_whole_suite(where, monkeypatch):
    same_events_as_whole_units(where, 1, monkeypatch)
