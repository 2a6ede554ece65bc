"""Whatever is wrong with the unit, the direct path and SIMCAN give each scenario one verdict."""

import pytest

from bench.virtual.defects import DEFECTS
from tests.support.playing import station
from tests.support.suites import suite, verdicts_by


@pytest.mark.parametrize("defect", ["", *DEFECTS])
def test_the_same_verdicts(defect):
    scenarios = suite(station("passing_loop"), depth="table" if defect else "full")
    direct, simcan = (
        [each[:2] for each in verdicts_by(link, scenarios, defects=[defect] * bool(defect))]
        for link in ("direct", "simcan")
    )
    assert direct == simcan
