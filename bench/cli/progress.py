"""A run in the terminal: verdicts on standard output, progress on standard error."""

import contextlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Column

from bench.base.errors import Problem, printable
from bench.base.notices import remember
from bench.base.terminal import never_waiting, put_out
from bench.base.verdicts import Verdict
from bench.record.reading import Run
from bench.record.results import Event, ScenarioResult
from bench.reports.build import REPORT
from bench.reports.nonconformities import Nonconformity
from bench.reports.summary import Summary, disclaimers, tested
from bench.rigs.base import Rig
from bench.run.runner import Progress

Show = Callable[[ScenarioResult], None]

_COLOURS = {"pass": "green", "fail": "red", "inconclusive": "yellow", "error": "magenta"}
_CONSOLES = (Console(), Console(stderr=True))
_REDRAW = 0.1
_MOST_LISTED = 20


def say(text: str, *, err: bool = False, verdict: Verdict | None = None) -> None:
    """One line of text as text. A closed terminal or pipe must not end a run."""
    console = _CONSOLES[err]
    label = ""
    if verdict:
        label = f"{verdict.upper():5} "
        if console.is_terminal and not console.no_color:
            label = click.style(label, fg=_COLOURS[verdict], bold=True)
    put_out(lambda: click.echo(label + printable(text), err=err))


def warn(problems: Iterable[Problem], most: int = 5) -> None:
    remember(listed := list(problems))
    for problem in listed[:most]:
        say(str(problem), err=True)
    if listed[most:]:
        say(f"{len(listed) - most} more warnings; `k2002-bench check` lists them.", err=True)


def show_result(result: ScenarioResult) -> None:
    say(f"{result.name}  ({result.duration:.1f} s)", verdict=result.verdict)
    if result.verdict != "pass":
        for line in result.reasons():
            say(f"      {line}")


def show_nonconformities(entries: Sequence[Nonconformity]) -> None:
    if entries:
        say(f"{len(entries)} nonconformit{'ies, safety first' if entries[1:] else 'y'}:")
    for number, entry in enumerate(entries[:_MOST_LISTED], 1):
        say(f"{number:3}. {entry.kind.upper()}, {entry.requirement}: {entry.text}.")
        cases, numbers = entry.cases, [str(index + 1) for index in entry.scenarios]
        for case in cases[:2]:
            say(f"     Also: {case.text}.")
        if cases[2:]:
            say(f"     And {len(cases) - 2} more like these.")
        more = f" and {len(numbers) - 6} more" if numbers[6:] else ""
        where = f"Scenario no. {', '.join(numbers[:6])}{more}" if numbers else "While it was left"
        say(f"     {where}.")
    if entries[_MOST_LISTED:]:
        say(f"     The report has {len(entries) - _MOST_LISTED} more.")
    if entries:
        say("")


def show_summary(run: Run, summary: Summary) -> None:
    heading = run.heading
    say("")
    show_nonconformities(summary.nonconformities)
    for line in summary.suites:
        say(line)
    for gap in summary.not_tested:
        say(f"Not tested: {gap}.")
    for line in summary.corrections:
        say(f"Answer changed: {line}")
    for line in summary.versions:
        say(line)
    for line in run.loading("unread"):
        say(f"Not read: {line}")
    reasons = [entry["reason"] for entry in heading["left_out"]]
    for reason in dict.fromkeys(reasons):
        say(f"Left out: {reasons.count(reason)}, as each {reason}.")
    if not run.trouble and (unreached := sum(not run.span(e["index"]) for e in run.plan)):
        say(f"Stopped at a failure: {unreached} did not run, and count as inconclusive.")
    unit = tested(run)
    clock = "of simulated time" if heading["clock"] == "simulated" else "by the wall clock"
    say(f"{summary}, on {unit}; {summary.duration:.0f} s {clock}.", verdict=summary.verdict)
    for line in disclaimers(run):
        say(line)
    if run.trouble:
        say(f"error: {run.trouble}", err=True)
    for warning in (*run.found, *run.warnings):
        say(f"warning: {warning}", err=True)
    for line in summary.coverage:
        say(line)
    say(f"Report: {run.folder / REPORT}")


class TerminalProgress(Progress):
    """On a terminal, a line below the results shows the step under way."""

    def __init__(
        self,
        total: int,
        rig: Rig,
        *,
        quiet_passes: bool = False,
        show: Show = show_result,
        tells_steps: bool = False,
    ) -> None:
        """With `tells_steps`, a step by the wall clock gets a line if there is no terminal."""
        self.failed = False
        self._tells_steps = tells_steps and not rig.simulated
        self._show = show
        self._real_time = not rig.simulated
        self._quiet_passes = quiet_passes
        self._drawn = 0.0
        self._bar = Bar(
            BarColumn(20),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True)),
            console=_CONSOLES[True],
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
            disable=rig.asks_a_person or not _CONSOLES[True].is_terminal,
        )
        self._task = self._bar.add_task("", total=total)

    def event(self, event: Event) -> None:
        kind = event["kind"]
        if kind == "step":
            self._draw(event["text"])
            if self._tells_steps and self._bar.disable:
                say(f"{event['text']}...", err=True)
        elif kind == "scenario":
            self._draw("bringing the unit to normal")
        elif kind == "leaving":
            self._hide()
            say("Leaving the unit safe...", err=True)

    def finished(self, result: ScenarioResult) -> None:
        self.failed |= result.verdict == "fail"
        put_out(lambda: self._bar.advance(self._task))
        if result.verdict != "pass" or not self._quiet_passes:
            self._hide()
            self._show(result)
        self._draw("")

    @contextlib.contextmanager
    def showing(self) -> Iterator[None]:
        with never_waiting(self._real_time):
            try:
                yield
            finally:
                self._hide()

    def _draw(self, doing: str) -> None:
        def draw() -> None:
            self._bar.update(self._task, description=printable(doing))
            self._bar.start()
            self._bar.refresh()

        now = time.monotonic()
        if not self._bar.disable and (self._real_time or now - self._drawn > _REDRAW):
            self._drawn = now
            put_out(draw)

    def _hide(self) -> None:
        def hide() -> None:
            if self._bar.live.is_started:
                self._bar.stop()

        put_out(hide)
