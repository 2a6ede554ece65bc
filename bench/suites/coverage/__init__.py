"""Which steps of a run checked each entry of the locking table, and each wire."""

from bench.suites.coverage.cells import COLUMNS, Cell
from bench.suites.coverage.totals import Coverage, Evidence, StationCoverage, coverage

__all__ = ["COLUMNS", "Cell", "Coverage", "Evidence", "StationCoverage", "coverage"]
