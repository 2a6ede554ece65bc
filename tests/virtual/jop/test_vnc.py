"""The virtual JOP over RFB on loopback, as RFC 6143 and the Tight encoding describe it."""

import asyncio
import contextlib
import io
import socket
import struct
import subprocess
import sys
import zlib

import numpy as np
import pytest
import yaml
from click.testing import CliRunner
from PIL import Image

from bench.cli.main import cli
from bench.virtual.jop import handshake, open_jop, parse_look
from bench.virtual.jop.rfb import RfbServer
from bench.virtual.unit import VirtualUnit
from tests.virtual.yard import bundled

# A published DES example: the key 133457799BBCDFF1, here with the bits of each byte reversed.
PASSWORD = bytes.fromhex("C82CEA9ED93DFB8F")
CHALLENGE, ANSWER = bytes.fromhex("0123456789ABCDEF" * 2), bytes.fromhex("85E813540F0AB405" * 2)


class Viewer:
    def __init__(self, reader, writer):
        self.read, self.write = reader.readexactly, writer.write
        self.rest = reader.read
        self.stream = zlib.decompressobj()

    async def numbers(self, layout):
        return struct.unpack(layout, await self.read(struct.calcsize(layout)))

    async def greet(self, *encodings):
        self.write(b"RFB 003.008\n\1")
        assert await self.read(18) == b"RFB 003.008\n\1\1\0\0\0\0"
        self.name = await self.initialise()
        self.write(struct.pack(f">BxH{len(encodings)}i", 2, len(encodings), *encodings))
        return self

    async def initialise(self):
        self.write(b"\1")
        width, height, length = await self.numbers(">HH16xI")
        self.pixels = np.zeros((height, width, 3), np.uint8)
        return (await self.read(length)).decode()

    def ask(self, incremental, rect=None):
        self.write(
            struct.pack(">BB4H", 3, incremental, *(rect or (0, 0, *self.pixels.shape[1::-1])))
        )

    async def update(self, incremental=0):
        """The kinds of rectangle that came."""
        self.ask(incremental)
        kinds = set()
        for _ in range(*await self.numbers(">xxH")):
            x, y, width, height, encoding = await self.numbers(">4Hi")
            if encoding == -223:
                self.pixels = np.zeros((height, width, 3), np.uint8)
                kinds.add("size")
                continue
            kind, data = await self._rectangle(encoding, width * height)
            self.pixels[y : y + height, x : x + width] = data.reshape(height, width, 3)
            kinds.add(kind)
        return kinds

    async def _rectangle(self, encoding, area):
        if encoding == 0:
            return "raw", np.frombuffer(await self.read(area * 4), np.uint8).reshape(-1, 4)[
                :, 2::-1
            ]
        [control] = await self.read(1)
        if control == 0x80:
            return "fill", np.frombuffer(await self.read(3) * area, np.uint8)
        length = 0
        for shift in (0, 7, 14):
            [byte] = await self.read(1)
            length |= (byte if shift == 14 else byte & 127) << shift
            if byte < 128:
                break
        data = await self.read(length)
        if control == 0x90:
            return "jpeg", np.asarray(Image.open(io.BytesIO(data)))
        return "zlib", np.frombuffer(self.stream.decompress(data), np.uint8)


def served(work, password=None):
    """Run `work(jop, connect)` against a desk whose bars and clock stand still."""

    async def main():
        with contextlib.ExitStack() as stack:
            jop = open_jop(VirtualUnit(bundled("passing_loop")), parse_look("classic"))
            jop._timer.cancel()
            await asyncio.sleep(0.06)
            server = stack.enter_context(contextlib.closing(RfbServer(jop, "Desk", password)))
            sock = socket.create_server(("127.0.0.1", 0))
            await server.listen(sock)

            async def connect():
                reader, writer = await asyncio.open_connection(*sock.getsockname())
                stack.callback(writer.close)
                return Viewer(reader, writer)

            await asyncio.wait_for(work(jop, connect), 20)

    asyncio.run(main())


@pytest.mark.parametrize(
    ("version", "password", "sent", "heard"),
    [
        (b"003", None, b"", b"\0\0\0\1"),
        (b"007", None, b"\1", b"\1\1"),
        (b"003", PASSWORD, ANSWER, b"\0\0\0\2" + CHALLENGE + bytes(4)),
        (b"007", PASSWORD, b"\2" + ANSWER, b"\1\2" + CHALLENGE + bytes(4)),
        (b"008", PASSWORD + b"ignored", b"\2" + ANSWER, b"\1\2" + CHALLENGE + bytes(4)),
    ],
    ids=["3.3", "3.7", "3.3 password", "3.7 password", "3.8 password"],
)
def test_handshakes(monkeypatch, version, password, sent, heard):
    monkeypatch.setattr(handshake.secrets, "token_bytes", lambda _: CHALLENGE)

    async def work(jop, connect):
        viewer = await connect()
        viewer.write(b"RFB 003." + version + b"\n" + sent)
        assert await viewer.read(12 + len(heard)) == b"RFB 003.008\n" + heard
        assert await viewer.initialise() == "Desk"

    served(work, password)


def test_a_viewer_without_the_password_is_turned_away():
    async def work(jop, connect):
        for sent, reason in ((b"\2" + bytes(16), b"password is wrong"), (b"\1", b"not offered")):
            viewer = await connect()
            viewer.write(b"RFB 003.008\n" + sent)
            assert (await viewer.rest()).endswith(reason)

    served(work, PASSWORD)


def test_each_viewer_gets_its_encoding_and_sees_what_another_does():
    async def work(jop, connect):
        raw, tight, lossy = [await (await connect()).greet(*e) for e in ([0], [5, 7], [7, -26])]
        assert await raw.update() == {"raw"}
        assert await tight.update() == {"fill", "zlib"}
        assert await lossy.update() == {"fill", "jpeg"}
        before = jop.pixels.copy()
        raw.write(struct.pack(">BBHH", 5, 1, *jop.place("1K")))
        for viewer in (raw, tight, lossy):
            await viewer.update(incremental=1)
        assert (jop.pixels != before).any()
        assert (raw.pixels == jop.pixels).all() and (tight.pixels == jop.pixels).all()
        assert 0 < abs(lossy.pixels.astype(int) - jop.pixels).mean() < 3
        raw.ask(1)
        with pytest.raises(TimeoutError):
            await asyncio.wait_for(raw.read(1), 0.05)

    served(work)


@pytest.mark.parametrize(
    ("form", "red"),
    [
        ((16, 16, 1, 1, 31, 63, 31, 11, 5, 0), b"\xf8\0"),
        ((32, 24, 0, 1, 255, 255, 255, 0, 8, 16), b"\xff\0\0\0"),
        ((8, 8, 0, 1, 7, 7, 3, 5, 2, 0), b"\xe0"),
        ((8, 8, 0, 0, 0, 0, 0, 0, 0, 0), None),
    ],
    ids=["rgb565", "rgbx", "rgb332", "colour map"],
)
def test_pixel_formats(form, red):
    async def work(jop, connect):
        viewer = await (await connect()).greet()
        viewer.write(struct.pack(">4x4B3H3B3x", *form))
        # With every input at 0, a track reads occupied.
        viewer.ask(0, (*jop.place("1K"), 1, 1))
        if red is None:
            colours = await viewer.numbers(">6x768H")
            [index] = await viewer.numbers(">16xB")
            assert colours[3 * index :][:3] == (65535, 0, 0)
        else:
            assert (await viewer.read(16 + len(red)))[16:] == red

    served(work)


def test_a_new_size_goes_to_the_viewers_that_can_take_it():
    async def work(jop, connect):
        able, unable = [await (await connect()).greet(*e) for e in ([0, -223], [0])]
        await unable.update()
        jop.fault("resized")
        assert await able.update(incremental=1) == {"size"}
        await able.update(incremental=1)
        assert np.array_equal(able.pixels, jop.pixels)
        await unable.update(incremental=1)
        assert (unable.pixels[:384, :640] == jop.pixels).all() and not unable.pixels[384:].any()

    served(work)


def test_garbage_ends_only_its_own_connection():
    async def work(jop, connect):
        for garbage in (b"\x63", bytes(20)):
            viewer = await (await connect()).greet()
            viewer.write(garbage)
            assert await viewer.rest() == b""
        viewer = await (await connect()).greet()
        viewer.write(b"\6\0\0\0\0\0\0\2hi" + struct.pack(">BBHH", 5, 1, 65535, 65535))
        viewer.ask(0, (60000, 60000, 9, 9))
        assert await viewer.read(4) == bytes(4)

    served(work)


def test_serve_prints_its_rig_and_stops_cleanly_under_a_viewer():
    command = [sys.executable, "-m", "bench", "serve", "passing_loop", "--until-stdin-closes"]
    command += ["--jop", "--look", "wide", "--defect", "no-run-on", "--defect", "no-fouling"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, **pipes) as child:
        text = b""
        while not text.rstrip().endswith(b"\n..."):
            line = child.stdout.readline()
            assert line, child.stderr.read()
            text += line
        operator = yaml.safe_load(text)["operator"]
        port = operator.pop("port")
        assert operator == {"kind": "vnc", "host": "127.0.0.1", "desk": "desk.yaml"}

        async def look():
            reader, writer = await asyncio.open_connection("127.0.0.1", port)
            with contextlib.closing(writer):
                viewer = await Viewer(reader, writer).greet()
                child.stdin.close()
                await viewer.rest()
            return viewer

        viewer = asyncio.run(asyncio.wait_for(look(), 20))
        assert viewer.name == "k2002-bench virtual unit; defects: no-fouling, no-run-on"
        assert viewer.pixels.shape == (1080, 1920, 3)
        assert (child.wait(20), child.stderr.read()) == (0, b"")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--look wide", "Add --jop"),
        ("--jop --stepped", "--jop does not go with --stepped"),
        ("--jop --operator-port 1", "--vnc-port"),
        ("--jop --look wied", "Did you mean wide?"),
        ("--jop --password-env DESK_PASSWORD", "'DESK_PASSWORD' has no password"),
    ],
)
def test_serve_refuses_bad_options(options, message):
    arguments = ["serve", "passing_loop", *options.split()]
    result = CliRunner().invoke(cli, arguments, env={"DESK_PASSWORD": None})
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_serve_names_the_extra_that_is_missing(monkeypatch):
    for name in [name for name in sys.modules if name.startswith("bench.virtual.jop")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "PIL", None)
    result = CliRunner().invoke(cli, ["serve", "passing_loop", "--jop"])
    assert result.exit_code == 2
    assert "[desk]: see docs/install.md" in result.stderr
