"""One bench to a module: a lock that holds across this machine and dies with its process."""

import contextlib
import hashlib
import ipaddress
import json
import os
import socket
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import filelock

from bench.base.errors import RigError
from bench.base.login import login_name

_SHARED = 0o666
_MOST_IN_A_NOTE = 4096


def udp_key(host: str, port: int) -> str:
    """One key for every way of writing a module's address."""
    try:
        found = socket.getaddrinfo(host.strip("[]"), port, type=socket.SOCK_DGRAM)
    except (OSError, ValueError, OverflowError):
        return f"udp {host.casefold()} {port}"
    addresses = []
    for *_, place in found:
        address = ipaddress.ip_address(str(place[0]).partition("%")[0])
        address = getattr(address, "ipv4_mapped", None) or address
        # localhost may mean either family, and the unspecified address reaches this machine.
        here = address.is_unspecified or str(address) == "::1"
        addresses.append(ipaddress.ip_address("127.0.0.1") if here else address)
    return f"udp {min(addresses, key=lambda one: (one.version, one.packed))} {port}"


@contextlib.contextmanager
def hold(key: str, label: str) -> Iterator[None]:
    """Hold `key`, or raise a RigError that says who does. `label` names it for the user."""
    name = f"k2002-bench-{hashlib.sha256(key.encode()).hexdigest()[:24]}"
    path, note = _folder() / f"{name}.lock", _folder() / f"{name}.holder"
    lock = filelock.FileLock(path, mode=_SHARED, thread_local=False)
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        remedy = "Wait for it to finish, or stop it."
        raise RigError(f"{label} is in use by {_holder(note)}. {remedy}") from None
    except OSError as error:
        raise RigError(f"cannot lock {label} with {path}: {error.strerror or error}") from None
    try:
        _write(note, json.dumps(_about_this_process()))
        yield
    finally:
        _write(note, "")
        lock.release()


def _folder() -> Path:
    """The same for every user, so not a temporary folder that the environment can move."""
    shared = Path(os.environ.get("PUBLIC", "") if sys.platform == "win32" else "/tmp")
    return shared if shared.is_absolute() and shared.is_dir() else Path(tempfile.gettempdir())


def _about_this_process() -> dict[str, str]:
    return {
        "pid": str(os.getpid()),
        "user": login_name(),
        "since": time.strftime("%Y-%m-%d %H:%M:%S"),
        "command": " ".join([Path(sys.argv[0]).name, *sys.argv[1:]])[:300] if sys.argv else "",
    }


def _open(note: Path, flags: int) -> int:
    """Anyone can write to the folder, so only a plain file with one name will do."""
    flags |= getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)
    descriptor = os.open(note, flags, _SHARED)
    status = os.fstat(descriptor)
    if not stat.S_ISREG(status.st_mode) or status.st_nlink != 1:
        os.close(descriptor)
        raise OSError(f"{note} is not a plain file")
    return descriptor


def _write(note: Path, text: str) -> None:
    # The note only explains the lock, so failing to write it stops nothing.
    with contextlib.suppress(OSError):
        # Linux refuses O_CREAT on another user's file in a shared folder.
        flags = os.O_WRONLY | (0 if note.exists() else os.O_CREAT)
        with os.fdopen(_open(note, flags), "wb") as file:
            file.truncate(0)
            file.write(text.encode())
            if hasattr(os, "fchmod"):
                os.fchmod(file.fileno(), _SHARED)
    if not text:
        with contextlib.suppress(OSError):
            note.unlink()


def _holder(note: Path) -> str:
    # The holder writes its note just after it takes the lock.
    for _ in range(5):
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            with os.fdopen(_open(note, os.O_RDONLY), "rb") as file:
                about = json.loads(file.read(_MOST_IN_A_NOTE))
            return "process {pid} of user {user}, since {since} ({command})".format(**about)
        time.sleep(0.04)
    return "another bench on this machine"
