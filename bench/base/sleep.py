"""Keeping the computer awake, and noticing that it has slept all the same."""

import contextlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

_SYSTEMD = Path("/run/systemd/system")


def slept() -> float:
    """Seconds that the computer has been suspended, counted from no particular time."""
    if sys.platform == "win32":
        from bench.base import windows

        return windows.slept()
    elif sys.platform == "linux":
        # In this order, a pause between the two readings can only make it less.
        return time.clock_gettime(time.CLOCK_BOOTTIME) - time.clock_gettime(time.CLOCK_MONOTONIC)
    elif sys.platform == "darwin":
        in_all = time.clock_gettime(time.CLOCK_MONOTONIC_RAW)
        return in_all - time.clock_gettime(time.CLOCK_UPTIME_RAW)
    else:
        return 0.0


@contextlib.contextmanager
def kept_awake() -> Iterator[None]:
    """As far as the system allows: a closed lid or a flat battery can still put it to sleep."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "win32":
            from bench.base import windows

            stack.enter_context(windows.awake())
        elif command := _inhibitor():
            with contextlib.suppress(OSError):
                # It holds while `cat` reads our pipe, so it ends with us even if we are killed.
                stack.enter_context(
                    subprocess.Popen(
                        [*command, "cat"],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.DEVNULL,
                        stderr=subprocess.DEVNULL,
                        start_new_session=True,
                    )
                )
        yield


def _inhibitor() -> list[str]:
    if os.uname().sysname == "Darwin":
        return ["caffeinate", "-i"]
    why = ["--what=sleep:idle", "--who=k2002-bench", "--why=A unit is being tested"]
    return ["systemd-inhibit", *why] if _SYSTEMD.is_dir() else []
