"""The manual's example adapters, found through entry points, against a gateway of our own."""

import asyncio
import json
import os
import re
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from bench.virtual.unit import VirtualUnit
from tests.support.playing import ONE_POINT, bench, station, verdicts_in, write_scenario

PAGE = (Path(__file__).parents[2] / "docs" / "plug-ins.md").read_text(encoding="utf-8")


def block(language):
    return re.search(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


@pytest.fixture
def gateway():
    loop, units = asyncio.new_event_loop(), []

    async def answer(path, body):
        if not units:
            units.append(VirtualUnit(station(ONE_POINT).station))
        (unit,) = units
        if path == "/io":
            unit.set_inputs(dict(body))
            return list(unit.outputs)
        return unit.screen() if path == "/screen" else {"refusal": unit.command(*body)}

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = json.loads(self.rfile.read(int(self.headers["Content-Length"] or 0)) or "0")
            reply = asyncio.run_coroutine_threadsafe(answer(self.path, body), loop).result()
            self.send_response_only(200)
            self.end_headers()
            self.wfile.write(json.dumps(reply).encode())

        do_GET = do_POST

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threads = [threading.Thread(target=f) for f in (loop.run_forever, server.serve_forever)]
        for thread in threads:
            thread.start()
        yield server.server_port
        server.shutdown()
        loop.call_soon_threadsafe(loop.stop)
        for thread in threads:
            thread.join()
        loop.close()


def test_the_example_package(tmp_path, gateway):
    (tmp_path / "my_adapters.py").write_text(block("python"), encoding="utf-8")
    installed = tmp_path / "my_adapters-1.0.dist-info"
    installed.mkdir()
    (installed / "METADATA").write_text("Name: my-adapters\nVersion: 1.0\n", encoding="utf-8")
    groups = tomllib.loads(block("toml"))["project"]["entry-points"]
    lines = [f"[{group}]\n{k} = {v}\n" for group, own in groups.items() for k, v in own.items()]
    (installed / "entry_points.txt").write_text("".join(lines), encoding="utf-8")
    rig = tmp_path / "rig.yaml"
    rig.write_text(block("yaml").replace("8080", str(gateway)), encoding="utf-8")
    write_scenario(tmp_path / "s" / "1.yaml", "operator V1 S-\nexpect V1 minus and screen V1 minus")
    write_scenario(tmp_path / "s" / "2.yaml", "occupy A\nexpect screen B red within 300ms")
    environment = {**os.environ, "PYTHONPATH": str(tmp_path), "no_proxy": "127.0.0.1"}
    done = bench("run", tmp_path / "s", "--rig", rig, "--out", tmp_path / "run", env=environment)
    assert verdicts_in(tmp_path / "run") == ["pass", "fail"], done.stdout + done.stderr
