"""The operator link: JSON, one object a line, over TCP or in memory."""

import asyncio
import json
from abc import abstractmethod
from collections.abc import Callable, Mapping
from typing import Annotated, Any

from pydantic import Field

from bench.config.quantities import Whole
from bench.operators.base import Desk, DeskDropped, DeskSettings, Reply

_LONGEST_LINE = 8 * 2**20


class _JsonDesk(Desk):
    shares_screens = True

    def __init__(self, settings: DeskSettings) -> None:
        super().__init__(settings)
        self._id = 0
        self._last: tuple[bytes, dict[str, Any]] = (b"", {})

    @abstractmethod
    async def _exchange(self, line: bytes) -> bytes: ...

    async def command(self, unit: str, command: str) -> Reply:
        return await self._give(unit=unit, command=command)

    async def route(self, signal: str, command: str, to: str) -> Reply:
        return await self._give(unit=signal, command=command, to=to)

    async def _give(self, **fields: str) -> Reply:
        reply = await self._request(json.dumps({"op": "command", **fields})[1:].encode())
        if not isinstance(reply.get("ok", ""), bool | None):
            raise DeskDropped('its reply to a command has no "ok": true, false or null')
        return Reply(reply["ok"], str(reply.get("reason") or ""))

    async def screen(self) -> Mapping[str, Any]:
        return await self._request(b'"op": "screen"}')

    async def _request(self, fields: bytes) -> dict[str, Any]:
        self._id += 1
        start = b'{"id": %d, ' % self._id
        line = await self._exchange(start + fields + b"\n")
        # An unchanged screen is not parsed again, and is the same object for the session.
        rest = line[len(start) :] if line.startswith(start) else b""
        if rest and rest == self._last[0]:
            return self._last[1]
        try:
            reply = json.loads(line)
        except (ValueError, RecursionError):
            raise DeskDropped(f"its reply is not JSON: {line[:60]!r}") from None
        if not isinstance(reply, dict) or reply.get("id") != self._id:
            raise DeskDropped(f"its reply does not carry the request's id: {line[:60]!r}")
        if "units" in reply:
            self._last = (rest, reply)
        return reply


class TcpSettings(DeskSettings):
    host: Annotated[str, Field(min_length=1)]
    port: Annotated[Whole, Field(ge=1, le=65535)]


class TcpDesk(_JsonDesk):
    """Connects when needed. After any failure it starts afresh, so no old reply is ever read."""

    Settings = TcpSettings

    def __init__(self, settings: TcpSettings) -> None:
        super().__init__(settings)
        self._streams: tuple[asyncio.StreamReader, asyncio.StreamWriter] | None = None

    async def _request(self, fields: bytes) -> dict[str, Any]:
        try:
            return await super()._request(fields)
        except BaseException:
            await self.close()
            raise

    async def _exchange(self, line: bytes) -> bytes:
        host, port = self.settings.host, self.settings.port
        try:
            if self._streams is None:
                self._streams = await asyncio.open_connection(host, port, limit=_LONGEST_LINE)
            reader, writer = self._streams
            writer.write(line)
            while (reply := await reader.readline()).isspace():
                pass
        except (OSError, ValueError) as error:
            raise DeskDropped(f"{host}:{port}: {error}") from None
        if not reply:
            raise DeskDropped(f"{host}:{port} closed the connection")
        return reply

    async def close(self) -> None:
        if self._streams:
            self._streams[1].close()
            self._streams = None


class MemoryDesk(_JsonDesk):
    """A desk in this process. `answer` gets each line and returns its reply."""

    LATENCY = 0.001

    def __init__(self, answer: Callable[[bytes], bytes], settings: DeskSettings) -> None:
        super().__init__(settings)
        self._answer = answer

    async def _give(self, **fields: str) -> Reply:
        reply = await super()._give(**fields)
        await asyncio.sleep(self.LATENCY)
        return reply

    async def _exchange(self, line: bytes) -> bytes:
        return self._answer(line)
