"""Reports are the same whether or not other processes work out the coverage."""

import multiprocessing

import pytest

from bench.record.reading import Run
from bench.reports import covering
from bench.reports.build import build_reports
from bench.run import simulation as simulating
from tests.reports.runs import ROUTE, THROW, TRAIN, files_in, make_run


@pytest.mark.parametrize("method", sorted({simulating.START_METHOD, "spawn"}))
def test_two_jobs_build_the_same_files_as_one(tmp_path, monkeypatch, method):
    scenarios = {"throw": THROW, "train": TRAIN, "route": ROUTE, "fails": ["expect V1 minus"]}
    folder = make_run(tmp_path, {**scenarios, "never run": THROW}, "-x")
    alone = files_in(folder)
    assert b"route, step 2" in alone[folder / "coverage.csv"]
    monkeypatch.setattr(covering, "FEWEST", 1)
    monkeypatch.setattr(simulating, "START_METHOD", method)
    build_reports(Run(folder), jobs=2)
    assert files_in(folder) == alone
    assert multiprocessing.active_children() == []
