"""The desk as a part of `serve`."""

import contextlib
import os
import socket
import time
from collections.abc import Collection
from typing import Any

from bench.base.errors import InputError, Problem, printable
from bench.virtual.jop.desk import open_jop
from bench.virtual.jop.look import Look
from bench.virtual.jop.rfb import RfbServer
from bench.virtual.server import HOST, bound
from bench.virtual.unit import VirtualUnit

_NAME = "k2002-bench virtual unit"


class ServedJop:
    def __init__(self, look: Look, port: int = 0, password_env: str | None = None) -> None:
        self._look = look
        self._port = port
        self._password_env = password_env
        self._password: bytes | None = None
        if password_env is not None:
            self._password = os.fsencode(os.environ.get(password_env, ""))
            if not self._password:
                message = f"the environment variable '{printable(password_env)}' has no password"
                raise InputError(Problem("", None, message, "Set it, or leave out --password-env."))

    async def open(
        self, unit: VirtualUnit, stack: contextlib.ExitStack, defects: Collection[str]
    ) -> dict[str, Any]:
        sock = stack.enter_context(bound(socket.SOCK_STREAM, self._port, "--vnc-port"))
        now = time.localtime()
        jop = open_jop(unit, self._look, time_of_day=now[3] * 3600 + now[4] * 60 + now[5])
        stack.callback(jop.close)
        name = f"{_NAME}; defects: {', '.join(sorted(defects))}" if defects else _NAME
        server = RfbServer(jop, name, self._password)
        stack.callback(server.close)
        await server.listen(sock)
        block = {"kind": "vnc", "host": HOST, "port": sock.getsockname()[1], "desk": "desk.yaml"}
        return {**block, "password_env": self._password_env} if self._password else block
