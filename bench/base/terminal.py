"""Output that cannot hold up the polling.

A terminal stops taking text at Ctrl-S, or on Windows while text is selected in it, and a pipe
does when nobody reads it. So while a unit is polled, whatever writes is done by another thread.
"""

import contextlib
import queue
import threading
from collections.abc import Callable, Iterator

_Job = Callable[[], object]


class _Writer(threading.Thread):
    def __init__(self) -> None:
        super().__init__(name="terminal", daemon=True)
        self.jobs: queue.Queue[_Job | None] = queue.Queue()
        self.bug: Exception | None = None

    def run(self) -> None:
        while job := self.jobs.get():
            try:
                job()
            except Exception as error:
                self.bug = self.bug or error
            self.jobs.task_done()


_writers: list[_Writer] = []


def put_out(job: _Job) -> None:
    """Do `job`, which writes, after those before it. A closed terminal or pipe is no error."""

    def forgiving() -> None:
        with contextlib.suppress(OSError):
            job()

    if _writers:
        _writers[-1].jobs.put(forgiving)
    else:
        forgiving()


def is_behind() -> bool:
    """Whether anything that was put out is still to be written."""
    return any(writer.jobs.unfinished_tasks for writer in _writers)


@contextlib.contextmanager
def never_waiting(wanted: bool = True) -> Iterator[None]:
    """In here, `put_out` returns at once. Leaving waits until everything is written."""
    if _writers or not wanted:
        yield
        return
    _writers.append(writer := _Writer())
    writer.start()
    try:
        yield
    finally:
        _writers.clear()
        writer.jobs.put(None)
        writer.join()
    if writer.bug:
        raise writer.bug
