import pytest

from tests.reports.runs import HOSTILE, ROUTE, THROW, TRAIN, make_run


@pytest.fixture(scope="session")
def failed_run(tmp_path_factory):
    """Scenario 0 passes, 1 fails at its fourth step, and 2 passes with a train."""
    scenarios = {"V1 throws": THROW, "S drops": ROUTE, HOSTILE: TRAIN}
    options = ("--defect", "signal-stays-clear", "--tester", "The tester")
    return make_run(tmp_path_factory.mktemp("failed"), scenarios, *options)
