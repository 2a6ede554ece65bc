"""The class of each planted defect, from what its description lets the relays do."""

from pathlib import Path

from bench.virtual.defects import DEFECTS
from tests.virtual.works import AT_THE_WORKS, WORKS

DOES_TOO_LITTLE = {
    *("throw-ignored", "emergency-throw-ignored", "no-run-on", "shunt-signal-drops-early"),
    *("no-sectional-release", "no-emergency-release", "crossing-never-opens", "reset-ignored"),
}
SHOWS_WRONGLY = {"no-start-alarm"}

ON_THE_JUNCTION = {
    *("coupled-point-left", "diamond-conflict", "no-flank-protection", "no-overlap", "no-fouling"),
    *("requires-ignored", "derailer-ignored", "local-control-ignored", "reset-ignored"),
    *(name for name in DEFECTS if name.startswith(("crossing-", "key-", "zuz-"))),
}
"""The passing loop has nothing for them to act on."""

BRANCH_LINE = str(Path(__file__).parents[1] / "data" / "branch_line")
ON_THE_BRANCH_LINE = {
    "block-ends-short",
    "indicator-dark",
    "warning-not-passed-on",
    "consent-given-under-train",
    "consent-given-under-route",
}
"""Neither bundled station has."""


def class_of(defect):
    if defect in SHOWS_WRONGLY:
        return "indication"
    return "function" if defect in DOES_TOO_LITTLE else "safety"


def home_of(defect):
    if defect in ON_THE_BRANCH_LINE:
        return BRANCH_LINE
    if defect in AT_THE_WORKS:
        return WORKS
    return "junction" if defect in ON_THE_JUNCTION else "passing_loop"
