"""What a signer must know beside the verdict, in the same words on the page and in the protocol."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from bench.base.language import _, plural
from bench.base.retelling import told
from bench.record.reading import Run
from bench.reports.attempts import History
from bench.reports.caveats import Cases, Caveats, Tally
from bench.reports.facts import Files
from bench.reports.summary import Summary
from bench.reports.words import numbers_text
from bench.suites.coverage import StationCoverage
from bench.suites.coverage.standing import counted
from bench.suites.gaps import Gap


class Item(NamedTuple):
    text: str
    cases: Cases | None = None


class Notice(NamedTuple):
    title: str
    text: str = ""
    items: Sequence[Item] = ()
    danger: bool = False
    see: str = ""
    """The part of the page that has more."""

    def __str__(self) -> str:
        items = (
            f"{_('Scenario no.')} {numbers_text(c.first, count=c.count)}: {text}." if c else text
            for text, c in self.items
        )
        return " ".join(filter(None, (self.title, self.text, *items)))


def _items(lines: Iterable[str]) -> list[Item]:
    return [Item(told(line)) for line in lines]


def _reasons(tally: Tally) -> list[Item]:
    return [Item(told(reason), cases) for reason, cases in tally.reasons.items()]


def _of_attempts(run: Run, name: str) -> list[Item]:
    """What was amiss in any attempt stays on the page."""
    return [
        Item(
            _("Attempt {number}: {text}", number=number, text=told(line))
            if run.earlier
            else told(line)
        )
        for number, attempt in enumerate(run.attempts, 1)
        for line in getattr(attempt, name)
    ]


def corrections(run: Run) -> Iterator[str]:
    for each in (each for attempt in run.attempts for each in attempt.corrections):
        first, then = (", ".join(map(told, each[key])) for key in ("first", "then"))
        words = {"question": told(each["question"]), "by": each["by"], "first": first}
        words["then"] = _("then {answer}", answer=then) if then else _("which ended that attempt")
        line = (
            _('"{question}" {by} answered {first}, and was asked again, {then}.', **words)
            if each["asked_again"]
            else _('"{question}" {by} answered {first}, and took it back, {then}.', **words)
        )
        number = each["scenario"]
        yield line if number is None else _("Scenario no. {n}: {text}", n=number + 1, text=line)


def warnings(run: Run, history: History, files: Files) -> Iterator[Notice]:
    """Those that stand under the verdict."""
    if items := _of_attempts(run, "warnings"):
        yield Notice(_("The unit was not left safe."), "", items, True)
    if items := _of_attempts(run, "found"):
        yield Notice(_("The unit was not at rest when the bench took it over."), "", items, True)
    if changed := [Item(line) for line in corrections(run)]:
        yield Notice(_("Answers were changed."), "", changed)
    if unread := _items(map(files.shortened, run.loading("unread"))):
        title = _("A part of the tables was not read, so this run cannot pass.")
        yield Notice(title, "", unread, True)
    if run.trouble:
        yield Notice(_("This run is incomplete:"), told(run.trouble), danger=True)
    yield from of_retests(run, history)
    if run.virtual:
        items = []
        if run.defects:
            names = ", ".join(run.defects)
            items.append(Item(_("Defects were planted in it on purpose: {names}.", names=names)))
        if other := run.heading.get("unit_station"):
            text = _("It was configured from another station than the approved one: {x}.", x=other)
            items.append(Item(text))
        text = _(
            "The run was made against the virtual unit, a program that stands in for the "
            "interlocking."
        )
        yield Notice(_("This is no evidence about a real unit."), text, items)
    elif run.outside_logic:
        text = _(
            "The run was made against outside logic in simulated time, over the stepped link. "
            "It is no evidence about a unit's hardware, wiring or real timing."
        )
        yield Notice(_("No physical unit was tested."), text)


def of_retests(run: Run, history: History) -> Iterator[Notice]:
    versions = [Item(line) for line in history.versions()]
    if run.outdated:
        title = _("The tables have changed, and the alteration is not tested: this cannot pass.")
        text = _("Generate the tests again; for a retest, `generate --since` is enough.")
        yield Notice(title, text, versions, True)
    elif versions:
        yield Notice(_("Not every pass is known to be of the present version."), "", versions, True)
    if own := history.dodged:
        title = _("A safety failure passed only with other steps: this cannot pass.")
        yield _about(own, title, _("put their steps back, or start a new run"))
    if own := [index for index in history.edited if index not in history.dodged]:
        title = _("Scenarios were changed before their retest.")
        yield _about(own, title, _("their steps are not those that did not pass"))
    if own := history.unexplained:
        title = _("Failures have gone, though no change and no reason was stated.")
        yield _about(own, title, _("a fault that comes and goes would look just like this"))


def _about(scenarios: list[int], title: str, text: str) -> Notice:
    cases = Cases()
    for index in scenarios:
        cases.add(index)
    return Notice(title, "", [Item(text, cases)], True)


def gap_text(gap: Gap) -> str:
    names = ", ".join(gap.about[:4])
    if gap.about[4:]:
        names = _("{names} and {n} more", names=names, n=len(gap.about) - 4)
    what = _("{requirement} of {names}", requirement=gap.requirement, names=names)
    return f"{what if names else gap.requirement}: {told(gap.why)}"


def limits(
    run: Run, summary: Summary, caveats: Caveats, coverage: Sequence[StationCoverage], files: Files
) -> Iterator[Notice]:
    """What the verdict does not cover."""
    if tally := caveats.not_run:
        title = plural("{n} scenario did not run.", "{n} scenarios did not run.", tally.all.count)
        yield Notice(title, "", _reasons(tally))
    if summary.not_tested:
        yield Notice(_("Not tested:"), "", [Item(gap_text(gap)) for gap in summary.not_tested])
    if said := _items(map(files.shortened, run.loading("warnings"))):
        yield Notice(_("Warnings from reading the files:"), "", said)
    yield from _of_selection(run)
    for covered in coverage:
        entries, wires = (
            counted(each.values())["unchecked"] for each in (covered.cells, covered.wires)
        )
        parts = [_("{n} of the locking table's entries", n=entries)] * bool(entries)
        parts += [_("{n} of the wires", n=wires)] * bool(wires)
        if parts:
            title = _("Not checked in {station}:", station=covered.station.name)
            yield Notice(title, f"{_(' and ').join(parts)}.", see="coverage")
    yield from _of_scenarios(caveats, campaign=run.heading.get("command") == "campaign")
    if not summary.suites:
        text = _(
            "Only what these scenarios ask for was tried, so a further route in the unit would "
            "not be found."
        )
        yield Notice(_("No generated test took part."), text)
    text = _(
        "The unit's timers, the meaning of some relays and the details of its link are not "
        "published. The verdict holds for the link as given above, and for the settings listed "
        "with each station."
    )
    yield Notice(_("Assumed settings were in force."), text, see="stations")
    yield Notice(
        _("The field was simulated."), _("No real point, lamp or track circuit was tested.")
    )


def _of_selection(run: Run) -> Iterator[Notice]:
    for reason, n in sorted(Counter(e["reason"] for e in run.heading["left_out"]).items()):
        title = plural("Left out: {n} scenario.", "Left out: {n} scenarios.", n)
        text = plural("It {reason}.", "Each {reason}.", n, reason=told(reason))
        yield Notice(title, text, see="left-out")
    options, text = run.heading.get("options") or {}, _("scenarios")
    if tags := options.get("tags"):
        text = _("{scenarios} tagged {tags}", scenarios=text, tags=_(" or ").join(tags))
    if station := options.get("station"):
        text = _("{scenarios} for the station {station}", scenarios=text, station=station)
    if tags or station:
        yield Notice(_("Only a selection was run:"), f"{text}.")


def _of_scenarios(caveats: Caveats, *, campaign: bool) -> Iterator[Notice]:
    if tally := caveats.unobserved:
        title = plural(
            "Something could not be observed or decided in {n} scenario.",
            "Something could not be observed or decided in {n} scenarios.",
            tally.all.count,
        )
        yield Notice(title, "", _reasons(tally))
    if tally := caveats.unverified:
        title = plural(
            "The unit's normal state was not verified before {n} scenario.",
            "The unit's normal state was not verified before {n} scenarios.",
            tally.all.count,
        )
        yield Notice(title, "", _reasons(tally))
    if tally := caveats.no_expectation:
        title = plural(
            "{n} scenario passed with no expectation.",
            "{n} scenarios passed with no expectation.",
            tally.all.count,
        )
        yield Notice(title, "", _reasons(tally))
    if tally := caveats.by_word:
        title = plural(
            "In {n} scenario, commands or answers rest on a person's word.",
            "In {n} scenarios, commands or answers rest on a person's word.",
            tally.all.count,
        )
        yield Notice(title, "", [Item(name, cases) for name, cases in tally.reasons.items()])
    if tally := caveats.hazards:
        title = plural(
            "Hazards that no unit could see arose in {n} scenario.",
            "Hazards that no unit could see arose in {n} scenarios.",
            tally.all.count,
        )
        text = _("They do not count against the unit.")
        if campaign:
            yield Notice(title, f"{text} {_('The campaign lists them.')}", see="hazards")
        else:
            yield Notice(title, text, _reasons(tally))
    if tally := caveats.link:
        title = plural(
            "The link had trouble, planted or not, in {n} scenario.",
            "The link had trouble, planted or not, in {n} scenarios.",
            tally.all.count,
        )
        yield Notice(title, "", _reasons(tally))
