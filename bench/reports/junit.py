"""junit.xml, for CI servers. Whatever is not a pass shows red there, inconclusive too."""

from collections.abc import Iterator
from itertools import count
from xml.sax.saxutils import escape, quoteattr

from bench.base.errors import printable
from bench.record.reading import Run
from bench.record.results import ScenarioResult
from bench.reports.failures import Failure
from bench.reports.spool import Spool
from bench.reports.summary import Summary


class JunitXml:
    def __init__(self, run: Run, cases: Spool) -> None:
        self._run = run
        self._cases = cases
        self._named: set[tuple[str, str]] = set()

    def add(self, result: ScenarioResult, failures: list[Failure]) -> None:
        inside = ""
        if result.verdict != "pass":
            tag = "failure" if result.verdict == "fail" else "error"
            worst = [f"{f.requirement.kind}: {f.text}." for f in failures[:1]]
            inside = _element(tag, result.verdict, [*worst, *result.reasons()])
        self._cases.add(self._case(result.station, result.name, result.duration, inside))

    def text(self, summary: Summary) -> Iterator[str]:
        run = self._run
        counts, left_out = summary.counts, run.heading["left_out"]
        own = run.trouble or ("" if counts else "nothing was run")
        own = own or summary.doubt
        totals = _attributes(
            name=f"k2002-bench, {run.tested}",
            tests=counts.total() + len(left_out) + bool(own) + bool(run.findings),
            failures=counts["fail"] + bool(run.findings),
            errors=counts["error"] + counts["inconclusive"] + bool(own),
            time=f"{summary.duration:.3f}",
        )
        yield f'<?xml version="1.0" encoding="utf-8"?>\n<testsuites{totals}>\n'
        # Jenkins's schema has no `skipped` on the outer element.
        yield f"<testsuite{totals}{_attributes(skipped=len(left_out))}>\n"
        said = {name: run.heading.get(name, "") for name in ("unit", "clock")}
        said["virtual"] = str(run.virtual).lower()
        for number, entry in enumerate(summary.nonconformities, 1):
            said[f"nonconformity.{number}"] = f"{entry.kind}, {entry.requirement}: {entry.text}"
        for number, gap in enumerate(summary.not_tested, 1):
            said[f"not_tested.{number}"] = str(gap)
        properties = (f"<property{_attributes(name=n, value=v)}/>" for n, v in said.items())
        yield f"<properties>{''.join(properties)}</properties>\n"
        yield from self._cases
        for entry in left_out:
            yield self._case(
                entry["station"], entry["name"], 0, _element("skipped", "", [entry["reason"]])
            )
        if run.findings:
            failure = _element(
                "failure", "fail", [f"safety: {f['message']}." for f in run.findings]
            )
            yield self._case("k2002-bench", "leaving the unit safe", 0, failure)
        if own:
            error = _element("error", "error", [own])
            yield self._case("k2002-bench", "the run as a whole", 0, error)
        yield "</testsuite>\n</testsuites>\n"

    def _case(self, station: str, name: str, duration: float, inside: str) -> str:
        """Servers merge cases of one class and name, and a pass could then hide a failure."""
        names = (f"{name} ({number})" if number > 1 else name for number in count(1))
        own = next(each for each in names if _key(station, each) not in self._named)
        self._named.add(_key(station, own))
        attributes = _attributes(classname=station, name=own, time=f"{duration:.3f}")
        return f"<testcase{attributes}>{inside}</testcase>\n"


def _key(station: str, name: str) -> tuple[str, str]:
    return printable(station), printable(name).strip()


def _attributes(**values: object) -> str:
    return "".join(f" {name}={quoteattr(printable(str(v)))}" for name, v in values.items())


def _element(tag: str, kind: str, lines: list[str]) -> str:
    message = " ".join(" ".join(lines).split())[:300]
    text = escape("\n".join(map(printable, lines)))
    typed = _attributes(type=kind) if kind else ""
    return f"<{tag}{typed}{_attributes(message=message)}>{text}</{tag}>"
