"""What a run has shown of each entry of the approved tables, and of each state and probe."""

from bench.suites.coverage.cells import COLUMNS, Cell, Probe
from bench.suites.coverage.standing import Evidence, Standing, StationCoverage
from bench.suites.coverage.totals import Coverage, coverage

__all__ = [
    "COLUMNS",
    "Cell",
    "Coverage",
    "Evidence",
    "Probe",
    "Standing",
    "StationCoverage",
    "coverage",
]
