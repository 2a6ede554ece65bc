"""Campaigns and walks, on each safe way to differ by itself."""

import pytest

from tests.suites.test_fairness import SETS, judge_fairly


@pytest.mark.parametrize("ways", SETS[:-4], ids=", ".join)
def test_declared_it_passes_and_undeclared_it_is_not_unsafe(ways):
    judge_fairly(ways)
