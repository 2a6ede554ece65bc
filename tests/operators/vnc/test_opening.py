"""Versions, security and errors that the real servers at hand do not show."""

import asyncio
import struct

import pytest

from bench.base.errors import RigError
from bench.operators.base import DeskDropped
from bench.operators.vnc.client import VncViewer
from tests.support.vnc_mock import OPEN_DOOR, Mock, black_desktop, desktop, solid, text, update
from tests.support.vnc_watching import Seen, until, watching

V33, V37, V38 = b"RFB 003.003\n", b"RFB 003.007\n", b"RFB 003.008\n"
OK, FAILED, SHARED = bytes(4), b"\0\0\0\x01", b"\x01"
# The textbook DES example: key 133457799BBCDFF1. Here each byte's bits are in reverse, and the
# highest, which DES ignores, is cleared.
PASSWORD = bytes.fromhex("482c6a1e593d7b0f").decode() + "ignored"
CHALLENGE, RESPONSE = bytes.fromhex("0123456789abcdef" * 2), bytes.fromhex("85e813540f0ab405" * 2)


def vencrypt(*kinds):
    return V38 + b"\x01\x13" + b"\0\x02\0" + struct.pack(f">B{len(kinds)}I", len(kinds), *kinds)


def opened(opening, name=b"mock", **options):
    async def run():
        async with watching(mock.port, **options) as (viewer, _):
            return viewer

    with Mock(opening + black_desktop(4, 4, name)) as mock:
        viewer = asyncio.run(run())
    return viewer, bytes(mock.heard)


@pytest.mark.parametrize(
    ("opening", "answer"),
    [
        (V33 + b"\0\0\0\x01", V33),
        (b"RFB 003.005\n\0\0\0\x02" + CHALLENGE + OK, V33 + RESPONSE),
        (V37 + b"\x01\x01", V37 + b"\x01"),
        (V37 + b"\x02\x10\x02" + CHALLENGE + OK, V37 + b"\x02" + RESPONSE),
        (b"RFB 005.000\n\x01\x01" + OK, V38 + b"\x01"),
        (vencrypt(256, 2) + CHALLENGE + OK, V38 + b"\x13\0\x02" + b"\0\0\0\x02" + RESPONSE),
    ],
)
def test_versions_and_security(opening, answer):
    assert opened(opening, password=PASSWORD)[1].startswith(answer + SHARED)


def test_pikvm_gets_its_login_and_an_offer_of_tight_with_a_quality():
    _, heard = opened(vencrypt(256) + OK, user="admin", password="heslo", jpeg=7)
    login = V38 + b"\x13\0\x02" + b"\0\0\x01\0" + b"\0\0\0\x05" * 2 + b"adminheslo" + SHARED
    assert heard.startswith(login + bytes(4) + bytes([32, 24]))
    kind, count = struct.unpack_from(">BxH", heard, len(login) + 20)
    assert kind == 2
    assert {7, -25, -223, -224, -239} <= {*struct.unpack_from(f">{count}i", heard, len(login) + 24)}


def test_the_name_is_safe_for_a_terminal():
    assert opened(OPEN_DOOR, "Žst\x1b[2J".encode())[0].name == "Žst\\x1b[2J"


@pytest.mark.parametrize(
    ("opening", "options", "kind", "words"),
    [
        (b"SSH-2.0-OpenSSH\r\n", {}, RigError, "not a VNC server.*Check the port"),
        (V38 + b"\x02\x05\x63", {}, RigError, "offers RA2, type 99. Allow"),
        (vencrypt(259, 256), {}, RigError, "asks for a user and a password"),
        (vencrypt(259) + b"\0", {"user": "a"}, RigError, "could not start TLS"),
        (vencrypt(256, 259) + b"\x01no TLS here", {"user": "a"}, RigError, "TLS with .* failed"),
        (vencrypt(256) + FAILED + text(b"not tajne"), {"user": "a"}, RigError, "user or the pass"),
        (V33 + b"\0\0\0\x02" + CHALLENGE + FAILED, {}, RigError, "refused the password"),
        (V38 + b"\x01\x01" + FAILED + text(b"No\x07"), {}, RigError, r"says 'No\\x07'"),
        (OPEN_DOOR + desktop(65535, 65535), {}, RigError, "65535 by 65535"),
        (OPEN_DOOR + desktop(4, 4, b"")[:-4] + b"\xff" * 4, {}, RigError, "4294967295 bytes"),
        (V33 + OK + text(b"Too many\x1b"), {}, DeskDropped, r"Too many\\x1b"),
        (V38 + b"\0" + text(b"Busy"), {}, DeskDropped, "Busy"),
        (b"RFB 0", {}, DeskDropped, "closed the connection"),
    ],
)
def test_what_goes_wrong_is_explained(opening, options, kind, words):
    with Mock(opening, hang_up=True) as mock, pytest.raises(RigError, match=words) as caught:
        viewer = VncViewer("127.0.0.1", mock.port, password="tajne", **options)
        asyncio.run(viewer.open(Seen()))
    assert caught.type is kind
    assert "tajne" not in str(caught.value)


@pytest.mark.parametrize(
    "opening", [b"", OPEN_DOOR + desktop(4, 4) + update(solid(0, 0, 4, 3, (1, 2, 3)))]
)
def test_opening_ends_in_time_without_a_whole_picture(opening):
    seen = Seen()
    with Mock(opening) as mock, pytest.raises(DeskDropped, match=r"within 0\.1 s"):
        asyncio.run(VncViewer("127.0.0.1", mock.port, password=None, timeout=0.1).open(seen))
    assert (seen.changes, seen.losses) == ([], [])


@pytest.mark.parametrize("how", ["cancel", "close"])
def test_opening_can_be_given_up(how):
    async def run():
        viewer = VncViewer("127.0.0.1", mock.port, password=None, timeout=60)
        task = asyncio.create_task(viewer.open(Seen()))
        await until(lambda: mock.heard)
        task.cancel() if how == "cancel" else await viewer.close()
        with pytest.raises(asyncio.CancelledError if how == "cancel" else DeskDropped):
            await task

    with Mock(V38) as mock:
        asyncio.run(run())
