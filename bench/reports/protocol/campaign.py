"""A campaign in the protocol: its cases added up, and only the exceptions one by one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from bench.base.language import _
from bench.base.retelling import term, told
from bench.reports import words
from bench.reports.names import faults
from bench.reports.protocol import blocks
from bench.reports.protocol.blocks import Block, Inline, Styled
from bench.suites.campaign.matrix import Row
from bench.suites.campaign.situations import STATES

_MOST_LISTED = 60


def campaign(cases: Sequence[Row], names: frozenset[str]) -> Iterator[Block]:
    """`names` are those of the elements and wires."""
    yield blocks.heading(_("Fault campaign"))
    text = _(
        "Cases that passed, of those tried, by the element at fault and the state of the route."
    )
    yield blocks.note(f"{text} {_('campaign.csv has each case, with the reaction and its time.')}")
    states = [
        s
        for s in dict.fromkeys([*STATES, *(c.state for c in cases)])
        if any(c.state == s for c in cases)
    ]
    by_element: dict[str, list[Row]] = defaultdict(list)
    for case in cases:
        by_element[_element(case.fault, names)].append(case)
    rows = (
        [
            Styled("bold", element),
            str(len({case.fault for case in own})),
            *(_tally([case for case in own if case.state == state]) for state in states),
            _slowest(own),
        ]
        for element, own in by_element.items()
    )
    head = [_("Element"), _("Faults"), *(term("state", s) for s in states), _("Slowest reaction")]
    yield blocks.table(head, rows, [1.3, 0, *[1.0] * len(states), 0])
    if unpassed := [case for case in cases if case.verdict != "pass"]:
        yield blocks.heading(_("Cases that did not pass"), 2)
        yield blocks.table(
            (_("No."), _("Fault"), _("State"), _("Reaction"), _("Result")),
            map(_case, unpassed[:_MOST_LISTED]),
            (0, 3, 2, 3, 2),
        )
        yield from _more(len(unpassed))
    hazards: dict[str, list[Row]] = defaultdict(list)
    for case in (case for case in cases if case.hazards):
        hazards[case.fault].append(case)
    if hazards:
        yield blocks.heading(_("Hazards that no unit could see"), 2)
        yield blocks.note(
            _(
                "The field was unsafe while the unit's inputs read as safe. These do not count "
                "against the unit, and need a defence outside it."
            )
        )
        listed = (
            [faults(fault), told(own[0].hazards[0]), words.numbers_text([c.index for c in own], 3)]
            for fault, own in list(hazards.items())[:_MOST_LISTED]
        )
        yield blocks.table((_("Fault"), _("The first hazard"), _("Scenarios")), listed, (2, 5, 1.6))
        yield from _more(len(hazards))


def _more(count: int) -> list[Block]:
    more = count - _MOST_LISTED
    return [blocks.note(_("and {n} more, in report.html", n=more))] * (more > 0)


def _element(fault: str, names: frozenset[str]) -> str:
    named = [word for word in fault.replace('"', "").replace(",", " ").split() if word in names]
    owners = {
        name.rpartition(".")[0] if name.rpartition(".")[0] in names else name for name in named
    }
    return owners.pop() if len(owners) == 1 else _("others")


def _tally(cases: Sequence[Row]) -> Inline:
    passed = Counter(case.verdict for case in cases)["pass"]
    text = f"{passed} / {len(cases)}"
    return "" if not cases else text if passed == len(cases) else Styled("fail", f"{text} ✗")


def _slowest(cases: Sequence[Row]) -> str:
    times = [case.reaction_time.latest for case in cases if case.reaction_time]
    return f"≤ {words.decimal(max(times))} s" if times else ""


def _case(case: Row) -> list[Inline]:
    result: Inline = [
        Styled("fail", words.verdict_word(case.verdict)),
        " ",
        " ".join(case.violations),
    ]
    state = f"{term('state', case.state)} {told(case.route)}"
    return [str(case.index + 1), faults(case.fault), state, told(case.reaction), result]
