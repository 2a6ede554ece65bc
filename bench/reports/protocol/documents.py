"""The protocol and its annex, each from its parts."""

from collections.abc import Iterator
from typing import Any

from bench.base.language import _, speech
from bench.base.retelling import told
from bench.record.results import ScenarioResult
from bench.reports import words
from bench.reports.protocol import blocks
from bench.reports.protocol.blocks import Block, Inline, Styled
from bench.reports.protocol.campaign import campaign
from bench.reports.protocol.evidence import EvidencePages, mark
from bench.reports.protocol.front import front
from bench.reports.protocol.subject import Subject
from bench.reports.protocol.typesetting import typeset


def protocol(subject: Subject) -> bytes:
    evidence, cases = EvidencePages(subject), subject.gathered.cases
    parts = [*front(subject), *(campaign(cases, speech().names) if cases else ())]
    parts += [*evidence.pages(), *evidence.scenarios()]
    return typeset(subject.document(parts, numbered=True), subject.run.heading["started"])


def annex(subject: Subject) -> bytes:
    text = _("Each step has its number, and the seconds since its scenario began.")
    steps = (block for result in subject.gathered.results for block in _scenario(subject, result))
    title = subject.title(_("Annex to the acceptance test protocol: every step"))
    parts = [title, blocks.note(text), blocks.columns(steps)]
    return typeset(subject.document(parts, numbered=False), subject.run.heading["started"])


def _scenario(subject: Subject, result: ScenarioResult) -> Iterator[Block]:
    yield blocks.heading(f"{result.index + 1}. {result.name}", 3)
    about = [subject.files.shortened(result.file), result.description, told(result.message)]
    if playings := subject.history.playings.get(result.index):
        about.append(f"{_('Attempt')} {playings[-1].attempt}")
    if subject.history.is_earlier_version(result.index):
        about.append(words.earlier_version())
    verdict = blocks.judged(words.verdict_word(result.verdict), result.verdict == "pass")
    rows: list[Inline] = [blocks.spaced([verdict, Styled("moot", " · ".join(filter(None, about)))])]
    rows += (_step(number, step, result.began) for number, step in enumerate(result.steps, 1))
    for found in result.findings:
        when = words.decimal(found["t"] - result.began)
        rows.append(Styled("fail", f"{when} s, {found['rule']}: {told(str(found['message']))}"))
    yield blocks.lines(rows)


def _step(number: int, step: dict[str, Any], began: float) -> Inline:
    if "t" not in step:
        return Styled("moot", f"{number}. {step['text']} ({_('not run')})")
    parts: list[Inline] = [Styled("moot", f"{number}. {words.decimal(step['t'] - began, 1)}")]
    parts += step["text"], mark(step["verdict"])
    if measured := step.get("measured"):
        low, high = (words.decimal(measured[end]) for end in ("earliest", "latest"))
        parts.append(Styled("moot", _("{low} to {high} s", low=low, high=high)))
    titles = {"expected": _("Expected"), "seen": _("Seen"), "by": _("On the word of")}
    parts += (f"{title}: {told(step[key])}." for key, title in titles.items() if step.get(key))
    return blocks.spaced([*parts, told(step.get("message", ""))])
