"""What one or many processes tell of their tests, merged into one run folder."""

import contextlib
import json
import re
import threading
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pytest

from bench.base.errors import BenchError, RigError, printable
from bench.base.login import login_name
from bench.base.rig_lock import hold
from bench.record.log import EventLog, as_line, cannot_write, new_folder
from bench.record.reading import Run
from bench.record.tables import keep_tables
from bench.reports.build import REPORT, build_reports
from bench.reports.summary import disclaimers, tested

_OPTION = re.compile(r"(?<![\w-])--(rig|real-time|link|defect|unit-station|out)\b")
_NOT_OURS = {
    ", or go on with that run by --resume": "",
    ", and --resume goes on": "",
    "Choose one with --station": "Name only the tests of one station",
}


def _for_pytest(line: str) -> str:
    """A message of `run`, with the options that pytest has."""
    for theirs, ours in _NOT_OURS.items():
        line = line.replace(theirs, ours)
    return printable(_OPTION.sub(r"--k2002-\1", line))


def usage_error(error: BenchError) -> pytest.UsageError:
    return pytest.UsageError(*(_for_pytest(line.removeprefix("error: ")) for line in error.lines()))


@dataclass
class _Worker:
    opening: dict[str, Any]
    waiting: list[str] = field(default_factory=list)
    """The lines of the scenario that it is in. Those of two scenarios never mix in the record."""


class Recorder:
    """`tell` may be called from any thread, and raises a `BenchError` if the run must stop."""

    def __init__(self, config: pytest.Config, *, alone: bool = False) -> None:
        out = config.getoption("k2002_out")
        self._shown = new_folder(Path(out) if out else None)
        self.folder = self._shown.absolute()
        self._tester = config.getoption("k2002_tester") or login_name()
        self._alone = alone
        self._lock = threading.RLock()
        self._held = contextlib.ExitStack()
        self._held.enter_context(hold(f"run {self.folder.resolve()}", f"the run in {self.folder}"))
        self._log: EventLog | None = None
        self._workers: dict[str, _Worker] = {}
        self._begun: set[int] = set()
        self._troubles: list[str] = []
        self._summary: list[str] = []
        self._passed = False
        self._finished = False

    def tell(self, what: str, content: Any, worker: str = "") -> None:
        with self._lock:
            if self._finished:
                return
            if what == "hello":
                self._hello(worker, json.loads(content))
            elif what == "lines":
                for line in content.splitlines(keepends=True):
                    self._take(line, worker)
            elif what == "file":
                self._keep(worker, *content)
            elif what == "lost":
                self._lost(worker)
            elif what in ("bye", "trouble") and content:
                self._troubles.append(content)

    def _hello(self, name: str, opening: dict[str, Any]) -> None:
        self._workers[name] = _Worker(opening)
        self.tell("trouble", opening["trouble"])
        first_name, first = next(iter(self._workers.items()))
        if _common(opening) != _common(first.opening):
            raise RigError(
                f"the workers {first_name} and {name} differ in their files, their kind of link or "
                "their version of the bench. Give every host the same."
            )
        if self._alone:
            self._record()

    def _record(self) -> EventLog:
        """Begun only when needed, as by then every worker has said which rig it has."""
        if self._log is None:
            self._log = EventLog(self.folder)
            openings = [worker.opening for worker in self._workers.values()]
            first = {**openings[0]["heading"], "tester": self._tester}
            for opening in openings:
                first["files"] = {**first["files"], **opening["rig_files"]}
            told = (line for each in openings for line in each["heading"]["loading"]["warnings"])
            first["loading"] = {**first["loading"], "warnings": list(dict.fromkeys(told))}
            if not self._alone:
                first["workers"] = {
                    name: {"file": w.opening["rig"], "rig": w.opening["heading"]["rig"]}
                    for name, w in self._workers.items()
                }
            self._log.add({**first, **keep_tables(self.folder, openings[0]["station_files"])})
            for name, data in openings[0]["stations"].items():
                self._log.add({"kind": "station", "name": name, "data": data})
        return self._log

    def _take(self, line: str, name: str) -> None:
        worker = self._workers[name]
        rig = worker.opening["rig"]
        begins = line.startswith('{"kind":"scenario",')
        if begins:
            event = json.loads(line)
            # A test that runs again gets a new place, so that its last try hides no other.
            if event["index"] in self._begun:
                event["index"] = max(len(worker.opening["heading"]["plan"]), max(self._begun) + 1)
            self._begun.add(event["index"])
            line = as_line(event if self._alone else {**event, "worker": name, "rig": rig})
        elif line.startswith('{"kind":"left",'):
            event = json.loads(line)
            which = "" if self._alone else f"{rig or name}: "
            line = as_line({**event, "warnings": [which + text for text in event["warnings"]]})
        if self._alone or not (begins or worker.waiting):
            self._record().write(line)
            return
        worker.waiting.append(line)
        if line.startswith('{"kind":"verdict",'):
            lines, worker.waiting = worker.waiting, []
            self._record().write("".join(lines))

    def _keep(self, worker: str, name: str, data: bytes) -> None:
        """A piece of a worker's traffic log."""
        path = self.folder / re.sub(r"[^\w.-]", "_", f"{worker}-{name}")
        try:
            with path.open("ab") as file:
                file.write(data)
        except OSError as error:
            raise cannot_write(path, error) from None

    def _lost(self, name: str) -> None:
        worker, message = self._workers[name], f"the worker {name} crashed, or was cut off"
        self._troubles.append(message)
        now = 0.0
        if worker.waiting:
            began, now = (json.loads(worker.waiting[i]).get("t", 0.0) for i in (0, -1))
            ending = {"verdict": "error", "duration": round(now - began, 6), "message": message}
            self._take(as_line({"kind": "verdict", "t": now, **ending}), name)
        if worker.opening["rig"]:
            warning = "Its worker was lost, and did not leave the unit safe. Check it at the desk."
            left = {"kind": "left", "t": now, "safe": False, "warnings": [warning], "clear": []}
            self._take(as_line(left), name)

    def finish(self, session: pytest.Session) -> None:
        """End the record and build the reports. pytest does not exit 0 unless they say pass."""
        with self._lock, self._held:
            self._finished = True
            if not self._workers:
                return
            try:
                self._report()
            except BenchError as error:
                self._summary += error.lines()
            if not self._passed and session.exitstatus == pytest.ExitCode.OK:
                session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def _report(self) -> None:
        log = self._record()
        with contextlib.suppress(RigError):
            log.add({"kind": "end", "error": next(iter(self._troubles), "")})
        log.close()
        if log.failure:
            raise log.failure
        run = Run(self.folder)
        summary = build_reports(run)
        self._passed = summary.verdict == "pass"
        first = run.heading
        reasons = [entry["reason"] for entry in first["left_out"]]
        self._summary = [
            *(f"Left out: {reasons.count(r)}, as each {r}." for r in dict.fromkeys(reasons)),
            f"{summary}, on {tested(run)}, by the {first['clock']} clock.",
            *disclaimers(run),
            *([f"error: {run.trouble}"] if run.trouble else []),
            *(f"warning: {warning}" for warning in run.warnings),
            f"Report: {self._shown / REPORT}",
        ]

    def show(self, terminal: Any) -> None:
        if self._summary:
            terminal.write_sep("=", "k2002-bench", green=self._passed, red=not self._passed)
            for line in self._summary:
                terminal.write_line(_for_pytest(line))


def _common(opening: dict[str, Any]) -> object:
    """What every worker must agree on. Paths may differ between hosts."""
    first = opening["heading"]
    digests = {d for file, d in first["files"].items() if file not in opening["rig_files"]}
    return first["tool"], [entry["name"] for entry in first["plan"]], digests
