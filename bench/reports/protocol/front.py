"""The part of the protocol that is signed: what was tested, what came of it, and by whose word."""

from collections.abc import Iterable, Iterator

from bench.base.language import _
from bench.base.retelling import told
from bench.config.protocol import Signature
from bench.reports import facts, notices, words
from bench.reports.attempts import Attempt
from bench.reports.nonconformities import Nonconformity
from bench.reports.notices import Notice
from bench.reports.protocol import blocks
from bench.reports.protocol.blocks import Block, Inline, Styled
from bench.reports.protocol.meanings import meanings, value_text
from bench.reports.protocol.subject import Subject

_MOST_CASES, _MOST_ITEMS = 5, 40


def front(subject: Subject) -> Iterator[Block]:
    run, summary, details = subject.run, subject.summary, subject.history.details
    yield subject.title(_("K-2002 interlocking · acceptance test protocol"))
    yield blocks.fields(
        [
            (_("Document number"), details.number),
            (_("Organisation"), details.organisation),
            (_("Place"), details.place),
            (_("Unit's serial number"), details.serial),
            (_("Software version"), details.software),
            (_("Locking table's revision"), details.revision),
        ]
    )
    for notice in notices.warnings(run, subject.history, subject.files):
        yield blocks.framed(_notices([notice]), danger=notice.danger)
    yield blocks.heading(_("The test"))
    pairs: list[tuple[str, Inline]] = list(facts.of_run(run, summary, subject.stations))
    pairs += (("" if n else _("Coverage"), told(line)) for n, line in enumerate(summary.coverage))
    yield blocks.fields(pairs)
    yield blocks.heading(_("Nonconformities"))
    if not summary.nonconformities:
        retest = subject.history.is_retest
        yield blocks.paragraph(
            _("None stands after the last attempt.") if retest else _("None was found.")
        )
    for number, entry in enumerate(summary.nonconformities, 1):
        yield blocks.together(*_nonconformity(subject, number, entry))
    yield from _undecided(subject)
    yield from _attempts(subject) if subject.history.is_retest else ()
    yield blocks.heading(_("What this verdict does not cover"))
    yield from _notices(
        notices.limits(run, summary, subject.caveats, subject.coverage, subject.files)
    )
    yield from _assumptions(subject)
    yield from _signed(subject)


def _notices(given: Iterable[Notice]) -> Iterator[Block]:
    for notice in given:
        yield {
            **blocks.paragraph(Styled("bold", notice.title), notice.text),
            "leads": bool(notice.items),
        }
        items: list[Inline] = [
            [item.text, Styled("note", f" ({_scenarios(item.cases.first, item.cases.count)})")]
            if item.cases
            else item.text
            for item in notice.items[:_MOST_ITEMS]
        ]
        if more := len(notice.items[_MOST_ITEMS:]):
            items.append(Styled("bold", _("and {n} more, in report.html", n=more)))
        yield from [blocks.bullets(items)] * bool(items)


def _scenarios(indices: list[int], count: int = 0) -> str:
    return f"{_('Scenario no.')} {words.numbers_text(indices, 8, count)}"


def _nonconformity(subject: Subject, number: int, entry: Nonconformity) -> Iterator[Block]:
    kind = Styled("fail", f"{number}. {words.class_word(entry.kind).upper()}")
    yield blocks.paragraph(kind, Styled("bold", words.sentence(entry.text)))
    where = f"{_scenarios(entry.scenarios)}." if entry.scenarios else ""
    sentence = told(entry.own[0].requirement.sentence)
    first = subject.gathered.scenarios.get(-1 if (own := entry.own[0].scenario) is None else own)
    yield blocks.paragraph(
        _("Against"),
        [Styled("code", entry.requirement), f": {sentence}."],
        where or _("While the unit was being left safe."),
        Styled("note", _("First seen in: {name}.", name=first.name)) if first else "",
    )
    if cases := _cases(entry):
        yield blocks.bullets(list(cases))


def _cases(entry: Nonconformity) -> list[str]:
    cases = [told(case.text) for case in entry.cases[:_MOST_CASES]]
    more = len(entry.cases) - len(cases)
    return [*cases, *[_("and {n} more", n=more)] * bool(more)]


def _undecided(subject: Subject) -> Iterator[Block]:
    titles = {"fail": _("Failed"), "error": _("In error"), "inconclusive": _("Inconclusive")}
    pairs = []
    for verdict, title in titles.items():
        if own := [i for i, each in subject.gathered.scenarios.items() if each.verdict == verdict]:
            pairs.append((title, f"{_('Scenario no.')} {words.numbers_text(own, 60)}"))
    yield from [blocks.fields(pairs)] * bool(pairs)


def _attempt(attempt: Attempt) -> list[Inline]:
    reason = attempt.reason or (_("the first attempt") if attempt.number == 1 else "")
    resumed = (_("resumed {when}", when=words.started_text(each)) for each in attempt.run.resumes)
    trouble = Styled("fail", told(attempt.run.trouble)) if attempt.run.trouble else ""
    return [
        str(attempt.number),
        "; ".join([words.started_text(attempt.run.heading), *resumed]),
        reason or Styled("moot", _("not stated")),
        attempt.software or Styled("moot", _("not stated")),
        attempt.table,
        blocks.spaced([words.counts_text(attempt.counts), trouble], "; "),
    ]


def _attempts(subject: Subject) -> Iterator[Block]:
    history = subject.history
    yield blocks.heading(_("Attempts"))
    head = _("Attempt"), _("Started"), _("Reason"), _("Software"), _("Tables"), _("Result")
    yield blocks.table(head, map(_attempt, history.attempts), (0, 3, 4, 2, 2, 2.5))
    rows: list[list[Inline]] = [
        [
            str(attempt.number),
            [Styled("bold", words.class_word(entry.kind)), "\n", Styled("code", entry.requirement)],
            [words.sentence(entry.text), *(Styled("note", f"\n• {c}") for c in _cases(entry))],
            words.numbers_text(entry.scenarios),
            history.outcome(entry, attempt),
        ]
        for attempt in history.attempts[:-1]
        for entry in attempt.found
    ]
    if rows:
        yield blocks.heading(_("Nonconformities of earlier attempts"), 2)
        head_2 = _("Attempt"), _("Requirement"), _("What was found"), _("Scenarios"), _("Since")
        yield blocks.table(head_2, rows, (0, 0, 5, 1.6, 1.8))
    # Scenarios that fared alike share a row.
    courses: dict[str, list[int]] = {}
    for index, playings in history.retested.items():
        each = (
            f"{p.attempt}: {words.verdict_word(p.verdict)}"
            + f" ({_('other steps')})" * p.other_steps
            for p in playings
        )
        courses.setdefault(" → ".join(each), []).append(index)
    if courses:
        yield blocks.heading(_("Scenarios that did not pass at first"), 2)
        listed = ([course, words.numbers_text(own, 400)] for course, own in courses.items())
        yield blocks.table((_("Attempts"), _("Scenarios")), listed, (1, 2))


def _assumptions(subject: Subject) -> Iterator[Block]:
    yield blocks.heading(_("Assumptions in force"))
    for name, station in subject.stations.items():
        yield from [blocks.heading(name, 2)] * (len(subject.stations) > 1)
        known = meanings()
        settings: list[list[Inline]] = [
            [
                [known.get(key, ""), " ", Styled("code", key)],
                value_text(value) if usual else Styled("bold", value_text(value)),
                _("assumed") if usual else Styled("bold", _("stated")),
            ]
            for key, value, usual in facts.practice(subject.run, station)
        ]
        yield blocks.table((_("Setting"), _("Value"), _("Source")), settings, (5, 2.6, 0))
        if own := list(facts.of_elements(station)):
            yield blocks.fields(own)
        if relays := " ".join(facts.assumed_relays(station)):
            yield blocks.fields([(_("Assumed relays"), relays)])
    rig = facts.settings(subject.run.heading.get("rig") or {})
    limits = " · ".join(f"{key} {value}" for key, value in rig if key not in ("link", "operator"))
    yield from [blocks.fields([(_("The rig's limits"), limits)])] * bool(limits)
    for name, desk in subject.desks.items():
        caption = _(
            "The desk of {station}, as the bench read it. The verdicts on the screen hold only if "
            "each name here is on the right element.",
            station=name,
        )
        yield blocks.picture(str(desk.get("png")), caption)
        found: list[tuple[str, Inline]] = [
            (_("Differs, accepted"), f"{told(each['text'])}: {each['accepted']}")
            if each.get("accepted")
            else (_("Differs"), told(each["text"]))
            for each in desk.get("contradictions", ())
        ]
        found += ((_("Not learnt"), told(doubt)) for doubt in desk.get("doubts", ()))
        yield from [blocks.fields(found)] * bool(found)


def _signed(subject: Subject) -> Iterator[Block]:
    details, summary = subject.history.details, subject.summary
    hashes: list[list[Inline]] = [[n, Styled("hash", own)] for n, own in subject.files.listed()]
    yield blocks.together(
        blocks.heading(_("SHA-256 of what was tested")),
        blocks.table((_("File"), "SHA-256"), hashes, (1, 0)),
        blocks.note(
            _(
                "To check the run's folder against this page: k2002-bench verify RUN --hash {hash}",
                hash=subject.files.record_digest[:32],
            )
        ),
    )
    yield blocks.together(
        blocks.heading(_("Remarks")),
        blocks.paragraph(details.remarks) if details.remarks else blocks.blank_lines(2),
    )
    verdict = blocks.judged(subject.verdict, summary.verdict == "pass")
    roles = _("Tested by"), _("Approved by")
    given = [*details.signatures, Signature(), Signature()][: max(2, len(details.signatures))]
    rows = (
        [each.role or (*roles, "")[min(number, 2)], each.name, each.date, ""]
        for number, each in enumerate(given)
    )
    yield blocks.together(
        blocks.heading(_("Conclusion and signatures")),
        blocks.paragraph(
            _("The bench's verdict:"), verdict, f"({'; '.join(subject.verdict_lines)})."
        ),
        blocks.paragraph(details.conclusion) if details.conclusion else blocks.blank_lines(3),
        blocks.table(("", _("Name"), _("Date"), _("Signature")), rows, (2, 3, 1.6, 3), tall=True),
    )
