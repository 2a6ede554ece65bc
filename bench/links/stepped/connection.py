"""One TCP connection to stepped logic. It blocks, as simulated time stands still for a reply."""

import socket
import time
from collections.abc import Callable
from typing import TypeVar

from bench.base.errors import RigError
from bench.config.quantities import format_duration
from bench.links.stepped import codec
from bench.links.stepped.settings import SteppedSettings

T = TypeVar("T")

_LONGEST_LINE = 8 * 2**20
_SLICE = 0.1
"""How soon a wait notices Ctrl-C."""
_LONGEST_CONNECT = 5.0
_MEND = "Check that the rig names the right logic for this station, and mend it: docs/stepped.md."


class Connection:
    """Every method but `close` raises `RigError`, with the cause and a remedy."""

    def __init__(self, settings: SteppedSettings, interrupted: Callable[[], bool]) -> None:
        self.name = f"the logic at {settings.host}:{settings.port}"
        self._timeout = settings.timeout
        self._interrupted = interrupted
        self._id = 0
        self._unread = bytearray()
        try:
            self._socket = socket.create_connection(
                (settings.host, settings.port), min(settings.timeout, _LONGEST_CONNECT)
            )
            self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        except (OSError, ValueError) as error:
            raise RigError(
                f"{self.name} cannot be reached: {_cause(error)}. "
                "Start it, or correct the rig's host and port."
            ) from None
        self._socket.settimeout(min(_SLICE, settings.timeout))

    def ask(self, op: str, read: Callable[[codec.Message], T], **fields: object) -> T:
        """Make one request, and give what `read` makes of the reply."""
        self._id += 1
        try:
            self._socket.sendall(codec.request(self._id, op, fields))
            line = self._line(op)
        except OSError as error:
            raise self._gone(op, f" ({_cause(error)})") from None
        try:
            return read(codec.read_reply(line, self._id))
        except codec.Nonsense as error:
            said = line[:100].decode(errors="replace") + ("..." if line[100:] else "")
            raise RigError(
                f"{self.name} answered nonsense: its reply to a {op} {error}: `{said}`. {_MEND}"
            ) from None

    def close(self) -> None:
        self._socket.close()

    def _line(self, op: str) -> bytes:
        """The next one that is not blank."""
        unread, searched = self._unread, 0
        began = time.monotonic()
        while True:
            if (end := unread.find(b"\n", searched)) >= 0:
                line = bytes(unread[:end]).strip()
                del unread[: end + 1]
                if line:
                    return line
                searched = 0
                continue
            if (searched := len(unread)) > _LONGEST_LINE:
                raise RigError(
                    f"{self.name} answered a {op} with a line that does not end within "
                    f"{_LONGEST_LINE >> 20} MiB. {_MEND}"
                )
            waited = time.monotonic() - began
            if waited >= _SLICE and self._interrupted():
                raise RigError(f"the run was interrupted while {self.name} owed a reply")
            if waited >= self._timeout:
                raise RigError(
                    f"{self.name} did not answer a {op} in {format_duration(self._timeout)}. "
                    "Check that it ends and flushes each line, and that it takes several "
                    "connections at once if you use --jobs. If it is only slow, raise the link's "
                    "`timeout`."
                )
            try:
                data = self._socket.recv(65536)
            except TimeoutError:
                continue
            if not data:
                raise self._gone(op)
            unread += data

    def _gone(self, op: str, cause: str = "") -> RigError:
        return RigError(
            f"{self.name} closed the connection{cause} before it answered a {op}. "
            "See its own output for why, and start it again."
        )


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
