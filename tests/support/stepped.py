"""Servers for the stepped link, on loopback."""

import contextlib
import json
import socketserver
import threading

from tests.support.playing import started

AT_REST = {
    "step": {"outputs": {}, "next": None},
    "screen": {"units": {"V1": {"position": "plus"}}},
    "command": {"ok": True},
}


def write_rig(folder, port, top="", link=""):
    path = folder / "rig.yaml"
    block = f"{{kind: stepped, host: 127.0.0.1, port: {port}{link and ', '}{link}}}"
    path.write_text(f"format: 1\nlink: {block}\n{top}", encoding="utf-8")
    return path


@contextlib.contextmanager
def printed_rig(*arguments):
    """Runs `serve`, and gives the text that it prints."""
    with started("serve", *arguments) as process:
        lines = []
        while (line := process.stdout.readline()) != "...\n":
            assert line, process.stderr.read()
            lines.append(line)
        yield "".join(lines)


@contextlib.contextmanager
def scripted(answer):
    """Gives the port, and the requests so far.

    `answer` gets a request, and gives a reply's fields, or bytes, or an iterator of bytes, or
    None for a unit at rest. It raises `ConnectionError` to hang up.
    """
    asked = []

    class Unit(socketserver.StreamRequestHandler):
        def handle(self):
            with contextlib.suppress(OSError):
                for line in self.rfile:
                    asked.append(ask := json.loads(line))
                    if (reply := answer(ask)) is None:
                        reply = AT_REST[ask["op"]]
                    if isinstance(reply, dict):
                        reply = json.dumps({"id": ask["id"], **reply}).encode() + b"\n"
                    self.wfile.writelines([reply] if isinstance(reply, bytes) else reply)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Unit) as server:
        server.daemon_threads = True
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield server.server_address[1], asked
        finally:
            server.shutdown()
