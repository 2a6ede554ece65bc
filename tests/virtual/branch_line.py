"""Rules for what only the branch line has."""

from tests.support.defects import BRANCH_LINE
from tests.virtual.rules import rule


@rule(BRANCH_LINE, "block-ends-short")
def a_block_signal_follows_its_block_and_the_next_signal(y):
    assert (y.wait(2).state("B1"), y.state("B2")) == ("line/line", "line/line")
    assert (y.move("+2T").wait(3).state("B1"), y.state("B2")) == ("stop", "line/line")
    assert (y.move("+3T -2T").wait(3).state("B1"), y.state("B2")) == ("line/stop", "stop")
    assert y.move("-3T").wait(3).state("B1") == "line/line"
