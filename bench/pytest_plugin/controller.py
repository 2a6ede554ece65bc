"""pytest-xdist: a channel of our own to each worker, which may share no file with the controller.

A project that has no test of ours sends nothing over it, and nothing more is imported.
"""

import contextlib
import tempfile
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from bench.pytest_plugin.recorder import Recorder
    from bench.pytest_plugin.unit import Interrupter

_PATIENCE = 60.0
"""How long the workers get to leave their units safe."""
_PIECE = 1 << 20


def check_rigs(rigs: list[str], workers: int) -> None:
    if rigs and len(rigs) != workers:
        raise pytest.UsageError(
            f"each rig takes exactly one worker, but there are {len(rigs)} of --k2002-rig and "
            f"{workers} of workers. Run with -n {len(rigs)}, or name one rig for each worker."
        )


class Controller:
    def __init__(self, config: pytest.Config, workers: int) -> None:
        self._config = config
        self._free_rigs: list[str] = list(config.getoption("k2002_rig"))
        check_rigs(self._free_rigs, workers)
        self._rigs: dict[str, str] = {}
        self._changed = threading.Condition()
        self._at_work: dict[str, Any] = {}
        """The channel of each worker that has said hello, and not yet bye."""
        self._stopping = ""
        self._recorder: Recorder | None = None
        self._signals: Interrupter | None = None
        self._refusal: pytest.UsageError | None = None

    def pytest_configure_node(self, node: Any) -> None:
        name, channel = node.gateway.id, node.gateway.newchannel()
        if self._free_rigs:
            self._rigs[name] = self._free_rigs.pop(0)
        channel.setcallback(partial(self._received, name, channel), endmarker=("lost", ""))
        node.workerinput["k2002"] = {"channel": channel, "rig": self._rigs.get(name)}

    def pytest_testnodedown(self, node: Any) -> None:
        """The worker that replaces it takes over its rig."""
        if rig := self._rigs.pop(node.gateway.id, None):
            self._free_rigs.append(rig)

    def pytest_xdist_node_collection_finished(self) -> None:
        """A worker's hello comes before this, and no test is handed out until all have passed."""
        if self._refusal:
            raise self._refusal
        if self._recorder and self._signals is None:
            from bench.pytest_plugin.unit import Interrupter

            self._signals, held = Interrupter(), contextlib.ExitStack()
            held.enter_context(self._signals.listening())
            self._config.add_cleanup(held.close)

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed and self._recorder:
            self._recorder.tell("trouble", "some tests could not be collected")

    def _received(self, name: str, channel: Any, message: tuple[str, Any]) -> None:
        """Runs in the thread that reads from this worker, where nothing may be raised."""
        what, content = message
        with self._changed:
            if what == "hello":
                self._at_work[name] = channel
            if name not in self._at_work:
                return
            try:
                self._record(what, content, name)
            except Exception as error:
                self._failed(error, under_way=what != "hello")
            if what in ("bye", "lost"):
                del self._at_work[name]
                self._changed.notify_all()
            elif what == "hello" and self._stopping:
                self._stop(self._stopping)

    def _record(self, what: str, content: Any, name: str) -> None:
        if self._recorder is None:
            if self._refusal:
                return
            from bench.pytest_plugin.recorder import Recorder

            self._recorder = Recorder(self._config)
        self._recorder.tell(what, content, name)

    def _failed(self, error: Exception, under_way: bool) -> None:
        """A hello is refused as its worker ends collecting; anything later interrupts the run."""
        from bench.base.errors import BenchError
        from bench.pytest_plugin.recorder import usage_error

        if not isinstance(error, BenchError):
            error = BenchError(f"the bench itself failed: {error!r}")
        self._refusal = self._refusal or usage_error(error)
        if self._recorder:
            self._recorder.tell("trouble", str(error))
        if under_way and self._signals:
            self._signals.stop(str(error))

    def _stop(self, reason: str) -> None:
        self._stopping = reason
        for channel in self._at_work.values():
            with contextlib.suppress(OSError):
                channel.send(reason)

    @pytest.hookimpl(tryfirst=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        """Before xdist closes the channels and kills the workers."""
        if self._signals:
            self._signals.shield_for_good()
        interruption = self._signals and self._signals.interruption
        reason = str(interruption or "pytest was stopped")
        deadline = time.monotonic() + _PATIENCE
        with self._changed:
            if self._recorder and (interruption or self._at_work):
                self._recorder.tell("trouble", reason)
            self._stop(reason)
            self._changed.wait_for(lambda: not self._at_work, deadline - time.monotonic())
            for name, channel in list(self._at_work.items()):
                self._received(name, channel, ("lost", ""))
            if self._recorder:
                self._recorder.finish(session)
            # A worker that says hello from now on makes no folder.
            self._refusal = self._refusal or pytest.UsageError(reason)

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        if self._recorder:
            self._recorder.show(terminalreporter)


class Uplink:
    """A worker's end. It is told what a `Recorder` is told."""

    def __init__(self, channel: Any, simulated: bool, stop: Callable[[str], None]) -> None:
        self._channel = channel
        self._simulated = simulated
        self._stop = stop
        self._lines: list[str] = []
        self._scratch = tempfile.TemporaryDirectory(prefix="k2002-")
        self.folder = Path(self._scratch.name)
        """For the traffic logs, which are sent at the end."""

    def tell(self, what: str, content: str) -> None:
        if what == "lines" and self._simulated:
            # In simulated time, a message for each event would cost more than the event.
            self._lines.append(content)
            if content.startswith(('{"kind":"scenario",', '{"kind":"result",', '{"kind":"verd')):
                self._flush()
            return
        if what == "bye":
            self._flush()
            self._send_files()
        self._send(what, content)
        if what == "hello":
            self._channel.setcallback(self._stop, endmarker="pytest's controller was lost")

    def _flush(self) -> None:
        lines, self._lines = self._lines, []
        if lines:
            self._send("lines", "".join(lines))

    def _send_files(self) -> None:
        with self._scratch:
            for path in sorted(self.folder.iterdir()):
                with path.open("rb") as file:
                    while piece := file.read(_PIECE):
                        self._send("file", (path.name, piece))

    def _send(self, what: str, content: object) -> None:
        # Without a controller the unit must still be left safe; the channel's end stops the run.
        with contextlib.suppress(OSError):
            self._channel.send((what, content))
