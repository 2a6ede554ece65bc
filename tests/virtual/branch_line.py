"""Rules for what only the branch line has."""

from tests.support.defects import BRANCH_LINE
from tests.virtual.rules import rule


@rule(BRANCH_LINE, "block-ends-short")
def a_block_signal_follows_its_block_and_the_next_signal(y):
    assert (y.wait(2).state("B1"), y.state("B2")) == ("line/line", "line/line")
    assert (y.move("+2T").wait(3).state("B1"), y.state("B2")) == ("stop", "line/line")
    assert (y.move("+3T -2T").wait(3).state("B1"), y.state("B2")) == ("line/stop", "stop")
    assert y.move("-3T").wait(3).state("B1") == "line/line"


@rule(BRANCH_LINE, "indicator-dark")
def an_indicator_gives_30_and_without_it_there_is_no_aspect(y):
    assert y.set("S-2K").state("S") == "30/stop"
    assert y.fault("S burnt indicator-3").wait(1).state("S") == "stop"


@rule(BRANCH_LINE, "warning-not-passed-on")
def a_repeated_warning_is_first_given_a_signal_earlier(y):
    y.set("S-1K").wait(3)
    assert (y.state("S"), y.output("S.BP"), y.state("PřS")) == ("line/stop", 1, "line/stop")


@rule(BRANCH_LINE, "consent-given-under-train")
def the_consent_stays_while_a_train_is_on_the_line(y):
    y.field.set_wire(y.now, "E.ZAD", 1)
    assert y.move("+3T").ask("1T UTS") == "section 3T is occupied"
    assert y.move("-3T").do("1T UTS").output("E.UTS") == 1
    assert (y.wait(4).output("E.UTS"), y.state("B1")) == (0, "stop")
    assert y.ask("L1-B1 SET") == "E.TS is not 1"
    assert y.do("1T ZTS").wait(5).set("L1-B1").state("L1") == "line/line"


@rule(BRANCH_LINE, "consent-given-under-route")
def the_consent_stays_while_a_route_leads_to_the_line(y):
    y.field.set_wire(y.now, "E.ZAD", 1)
    assert y.set("L1-B1").ask("1T UTS") == "route L1-B1 is set towards East"
