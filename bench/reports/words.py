"""The words of the signed page and of the protocol for verdicts, classes and what was tested."""

from collections import Counter

from bench.base.language import _, plural, speech
from bench.base.retelling import told
from bench.base.verdicts import Verdict
from bench.record.reading import Run
from bench.reports.attempts import History


def verdict_word(verdict: str) -> str:
    words = {
        "pass": _("pass"),
        "fail": _("fail"),
        "inconclusive": _("inconclusive"),
        "error": _("error"),
    }
    return words[verdict]


def class_word(kind: str) -> str:
    return {"safety": _("safety"), "function": _("function"), "indication": _("indication")}[kind]


def counts_text(counts: Counter[Verdict]) -> str:
    parts = [_("{n} passed", n=counts["pass"]), _("{n} failed", n=counts["fail"])]
    parts += [_("{n} inconclusive", n=counts["inconclusive"])] * bool(counts["inconclusive"])
    parts += [_("{n} in error", n=counts["error"])] * bool(counts["error"])
    return ", ".join(parts)


def qualifications(run: Run, history: History) -> list[str]:
    """What stands in the verdict's own box."""
    said = [_("on the virtual unit")] * run.virtual
    said += [_("on logic in simulated time")] * run.outside_logic
    said += [_("only a selection was run")] * any(
        entry["reason"].startswith("lacks") for entry in run.heading["left_out"]
    )
    said += [_("with scenarios changed since they failed")] * bool(history.edited)
    if earlier_passes := history.earlier_passes:
        one = plural(
            "{n} pass as of an earlier version",
            "{n} passes as of an earlier version",
            earlier_passes,
        )
        said.append(one)
    return said


def unit_text(run: Run) -> str:
    if run.virtual:
        return _("virtual")
    if run.outside_logic:
        return _("external logic: whatever answered on the link below")
    return _("external: whatever answered on the link below")


def started_text(start: dict[str, object]) -> str:
    """Of a `run` or `resume` event."""
    when, tester = str(start.get("started", "")).replace("T", " "), start.get("tester")
    return _("{when}, by {tester}", when=when, tester=tester or _("an unnamed tester"))


def numbers_text(indices: list[int], most: int = 6, count: int = 0) -> str:
    """Scenarios, counted from 1. `count` is how many there are, if only the first are given."""
    shown = ", ".join(str(index + 1) for index in indices[:most])
    more = max(count, len(indices)) - len(indices[:most])
    return _("{names} and {n} more", names=shown, n=more) if more else shown


def earlier_version() -> str:
    return _("as of an earlier version")


def decimal(value: float, places: int = 2) -> str:
    return f"{value:.{places}f}".replace(".", "," if speech().language == "cs" else ".")


def sentence(english: str) -> str:
    """With a capital, if the translation has put a word of its own before the names."""
    text = told(english)
    own = text.split(" ")[0] not in english.split(" ") and text[:1].islower()
    return f"{text[0].upper() if own else text[:1]}{text[1:]}."
