"""The engine in a process of its own, so that no drawing can hold up a poll."""

import contextlib
import io
import multiprocessing
import os
import queue
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bench.base.errors import BenchError, Problem, RigError
from bench.base.language import Language
from bench.base.notices import notices_to, remember, remembering
from bench.config.station import load_station
from bench.console.core import Setup
from bench.console.engine import Engine, Update
from bench.rigs.choice import RigChoice
from bench.run.stopper import Interrupted, Stopper

_TURN = 0.02
_WANT_UPDATE = None
_Request = str | Interrupted | None


@dataclass(frozen=True)
class Order:
    """What the process sets itself up from."""

    station: Path
    choice: RigChoice
    tester: str
    folder: Path
    about: dict[str, Any]
    stop_at_failure: bool = False
    told: tuple[Problem, ...] = ()
    """The warnings that the front end has shown, for the record."""
    language: Language | None = None


@dataclass(frozen=True)
class _Ended:
    trouble: str
    messages: str


class Remote:
    """The front end's hold on the engine. No call waits."""

    def __init__(self, pipe: Any, stopper: Stopper) -> None:
        self.ended: _Ended | None = None
        self._stopper: Stopper | None = stopper
        self._pipe = pipe
        self._send(_WANT_UPDATE)

    def type(self, line: str) -> None:
        self._send(line)

    def update(self) -> Update | None:
        """The next update, if it has come. One is sent only when the last has been taken."""
        if self._stopper and self._stopper.interruption:
            self._send(self._stopper.interruption)
            self._stopper = None
        if self.ended or not self._ready():
            return None
        try:
            message = self._pipe.recv()
        except (EOFError, OSError):
            message = _Ended("the console's session was killed. Check the unit at the desk.", "")
        if isinstance(message, _Ended):
            self.ended = message
            return None
        self._send(_WANT_UPDATE)
        assert isinstance(message, Update)
        return message

    @property
    def over(self) -> bool:
        return self.ended is not None

    def _ready(self) -> bool:
        try:
            return bool(self._pipe.poll())
        except OSError:
            return True

    def _send(self, message: _Request) -> None:
        with contextlib.suppress(OSError):
            self._pipe.send(message)


@contextlib.contextmanager
def running(order: Order, stopper: Stopper) -> Iterator[Remote]:
    """On leaving, waits until the unit is safe. Raises `RigError` if the record may not say why."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(order, theirs))
    process.start()
    theirs.close()
    if hasattr(os, "nice"):
        # On a busy computer, the session gets the processor before the screen does.
        os.nice(5)
    remote = Remote(ours, stopper)
    try:
        yield remote
    finally:
        remote.type("quit")
        while not remote.ended:
            remote.update()
            time.sleep(_TURN)
        process.join()
        ours.close()
    with contextlib.suppress(OSError):
        sys.stderr.write(remote.ended.messages)
    if remote.ended.trouble:
        raise RigError(remote.ended.trouble)


def _serve(order: Order, pipe: Any) -> None:
    # The terminal is the front end's.
    messages = sys.stdout = sys.stderr = io.StringIO()
    inbox: queue.SimpleQueue[_Request] = queue.SimpleQueue()
    outbox: queue.SimpleQueue[Update | _Ended] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, inbox), daemon=True).start()
    sender = threading.Thread(target=_speak, args=(pipe, outbox))
    sender.start()
    stopper, trouble = Stopper(), ""
    try:
        with stopper.listening(), remembering(order.told), notices_to(lambda n: remember([n])):
            source, rig = load_station(order.station), order.choice.make(order.tester)
            rig.language = order.language
            setup = Setup(source, rig, order.folder, order.about)
            engine = Engine(setup, stopper, stop_at_failure=order.stop_at_failure)
            _drive(engine, inbox, outbox)
    except BenchError as error:
        trouble = str(error)
    except Exception:
        trouble = "the bench itself failed"
        traceback.print_exc()
    finally:
        outbox.put(_Ended(trouble, messages.getvalue()))
        sender.join()


def _drive(
    engine: Engine,
    inbox: queue.SimpleQueue[_Request],
    outbox: queue.SimpleQueue[Update | _Ended],
) -> None:
    passed = _TURN
    while not engine.over:
        began, wanted = time.perf_counter(), False
        while not inbox.empty():
            request = inbox.get()
            if isinstance(request, str):
                engine.type(request)
            elif isinstance(request, Interrupted):
                engine.interrupt(request)
            else:
                wanted = True
        engine.turn(passed if engine.simulated else _TURN)
        if wanted:
            outbox.put(engine.update())
        if engine.simulated:
            time.sleep(max(0.0, began + _TURN - time.perf_counter()))
            passed = min(time.perf_counter() - began, 10 * _TURN)
    engine.close()


def _listen(pipe: Any, inbox: queue.SimpleQueue[_Request]) -> None:
    """However the front end goes, the session ends in good order."""
    with contextlib.suppress(EOFError, OSError):
        while True:
            inbox.put(pipe.recv())
    inbox.put(Interrupted("the console's screen was killed"))


def _speak(pipe: Any, outbox: queue.SimpleQueue[Update | _Ended]) -> None:
    """In a thread, so that a front end that does not read holds up nothing."""
    with contextlib.suppress(OSError):
        while True:
            pipe.send(message := outbox.get())
            if isinstance(message, _Ended):
                return
