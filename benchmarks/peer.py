"""A unit whose true delays are known: a SIMCAN module and a desk on loopback, in one process.

Its first line of input is its settings, and its first line of output its two ports. When its input
closes, it prints how long each changed output waited for a set, and ends.

A change of input `ask`, or any command, turns one state over after the next of `delays`. The state
shows on output `answer` and as the colour of section K. It is worked out from the clock at each
read, so the delay is exact however late this process runs.

Output `flip` changes at every second read. At every read, a poll that came late would make the
bench hold its next set back for `max_reply_age`, as it must.
"""

import itertools
import json
import socket
import sys
import threading
import time

SET, OUTPUTS, INPUTS = 0x02, 0xFD, 0xFE


class Peer:
    def __init__(self, settings: dict) -> None:
        self.waits: list[float] = []
        self._inputs, self._outputs = (bytearray(1 + size) for size in settings["sizes"])
        self._inputs[0], self._outputs[0] = INPUTS, OUTPUTS
        self._ask, self._answer, self._flip = (settings[k] for k in ("ask", "answer", "flip"))
        self._delays = iter(settings["delays"])
        self._coming = (0, 0.0)
        """The state, and from when it shows."""
        self._turns = itertools.cycle((False, True))
        self._flipped: float | None = None

    def _turn_over(self) -> None:
        self._coming = (1 - self._coming[0], time.perf_counter() + next(self._delays))

    def _state(self) -> int:
        state, since = self._coming
        return state if time.perf_counter() >= since else 1 - state

    def serve_module(self, udp: socket.socket) -> None:
        while True:
            request, source = udp.recvfrom(2048)
            if request[0] == SET:
                self._set(request)
            elif request[0] == OUTPUTS:
                self._outputs[self._answer] = self._state()
                if self._flip and next(self._turns) and self._flipped is None:
                    self._outputs[self._flip] ^= 1
                    self._flipped = time.perf_counter()
                udp.sendto(self._outputs, source)
            else:
                udp.sendto(self._inputs if request[0] == INPUTS else request, source)

    def _set(self, request: bytes) -> None:
        if self._flipped is not None:
            self.waits.append(time.perf_counter() - self._flipped)
            self._flipped = None
        for number, level in zip(request[2::2], request[3::2], strict=True):
            if number == self._ask and level != self._inputs[number]:
                self._turn_over()
            self._inputs[number] = level

    def serve_desk(self, listener: socket.socket) -> None:
        while True:
            with listener.accept()[0] as client, client.makefile("rb") as lines:
                for request in map(json.loads, lines):
                    if request["op"] == "command":
                        self._turn_over()
                    units = {"K": {"colour": ("grey", "red")[self._state()]}}
                    reply = {"units": units} if request["op"] == "screen" else {"ok": True}
                    client.sendall(json.dumps({"id": request["id"], **reply}).encode() + b"\n")


def main() -> None:
    peer = Peer(json.loads(sys.stdin.readline()))
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.bind(("127.0.0.1", 0))
    tcp = socket.create_server(("127.0.0.1", 0))
    for serve, end in ((peer.serve_module, udp), (peer.serve_desk, tcp)):
        threading.Thread(target=serve, args=(end,), daemon=True).start()
    print(json.dumps([udp.getsockname()[1], tcp.getsockname()[1]]), flush=True)
    sys.stdin.read()
    print(json.dumps(peer.waits), flush=True)


if __name__ == "__main__":
    main()
