"""The VNC client against TigerVNC and x11vnc."""

import asyncio
import contextlib
import datetime

import numpy as np
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from bench.base.errors import RigError
from bench.operators.base import DeskDropped
from bench.operators.vnc.client import VncViewer
from bench.operators.vnc.screen import Encoding
from tests.support.vnc_servers import TigerVnc, X11Vnc, relayed
from tests.support.vnc_watching import Seen, patchwork, until, watching
from tests.support.x_screen import XScreen

SIZE = (331, 523)
PASSWORD = "návěst-2002"
F1, F2, ENTER, ESCAPE = 0xFFBE, 0xFFBF, 0xFF0D, 0xFF1B


@contextlib.contextmanager
def painted(server):
    with contextlib.closing(XScreen(server.display)) as screen:
        screen.put(patchwork(*SIZE))
        yield screen


@pytest.fixture(scope="module", params=["TigerVNC", "x11vnc"])
def desk(request):
    """The server, and the screen that it shows."""
    with TigerVnc(SIZE, PASSWORD) as tiger, painted(tiger) as screen:
        if request.param == "TigerVNC":
            yield tiger, screen
        else:
            with X11Vnc(tiger.display, PASSWORD) as server:
                yield server, screen


async def gives_input(viewer, screen):
    before, expected = len(screen.events()), []
    for mask, number, x, y in [(1, 1, 10, 20), (2, 2, 330, 522), (4, 3, 0, 300)]:
        viewer.pointer(x, y, mask)
        viewer.pointer(x, y, 0)
        expected += [("button", number, down, x, y) for down in (True, False)]
    await until(lambda: len(screen.events()) >= before + len(expected))
    for keysym in (F1, F2, ENTER, ESCAPE, ord("a"), ord("z")):
        for down in (True, False):
            viewer.key(keysym, down)
            expected.append(("key", keysym, down))
    await until(lambda: len(screen.events()) >= before + len(expected))
    assert screen.events()[before:] == expected


@pytest.mark.parametrize("name", ["RAW", "its own", "HEXTILE", "ZRLE", "TIGHT"])
def test_each_encoding_gives_the_picture_that_was_put_there(desk, name):
    server, screen = desk
    if name == "its own":
        # TigerVNC has no Zlib, and x11vnc does not notice a copy.
        name = "COPY_RECT" if isinstance(server, TigerVnc) else "ZLIB"

    async def run():
        async with watching(server.port, PASSWORD, encodings=[Encoding[name]], jpeg=None) as opened:
            _, seen = opened
            picture = patchwork(*SIZE, seed=1 + Encoding[name])
            screen.put(picture)
            await seen.shows(picture)
            screen.copy((3, 400, 100, 90), 20, 410)
            picture[410:500, 20:120] = picture[400:490, 3:103].copy()
            await seen.shows(picture)

    asyncio.run(run())


def test_jpeg_is_used_only_where_there_is_nothing_lossless(desk):
    server, screen = desk
    picture = patchwork(*SIZE, seed=30)

    async def run():
        async with watching(server.port, PASSWORD) as (_, seen):
            screen.put(picture)
            await seen.shows(picture)
        async with watching(server.port, PASSWORD, encodings=[Encoding.TIGHT]) as (_, seen):
            assert 0 < np.abs(seen.pixels.astype(int) - picture).max() <= 6

    asyncio.run(run())


def test_buttons_and_keys_arrive_and_the_cursor_stays_out_of_the_picture(desk):
    server, screen = desk
    picture = patchwork(*SIZE, seed=31)

    async def run():
        async with watching(server.port, PASSWORD) as (viewer, seen):
            screen.show_cursor()
            await gives_input(viewer, screen)
            screen.put(picture)
            await seen.shows(picture)

    asyncio.run(run())


@pytest.mark.parametrize(
    ("password", "words"), [("výhybka", "refused the password"), (None, "asks for a password")]
)
def test_a_wrong_or_missing_password_is_final(desk, password, words):
    viewer = VncViewer("127.0.0.1", desk[0].port, password=password)
    with pytest.raises(RigError, match=words) as caught:
        asyncio.run(viewer.open(Seen()))
    assert not isinstance(caught.value, DeskDropped)
    assert "výhybka" not in f"{caught.value} {vars(viewer)}"


def test_a_still_picture_is_not_lost_and_another_viewer_does_not_end_it(desk):
    async def run():
        async with watching(desk[0].port, PASSWORD, timeout=1.5) as (_, first):
            async with watching(desk[0].port, PASSWORD):
                pass
            await until(lambda: [] in first.changes or first.losses)
            assert not first.losses

    asyncio.run(run())


def certificate(folder):
    key = ec.generate_private_key(ec.SECP256R1())
    name, now = x509.Name.from_rfc4514_string("CN=kvm"), datetime.datetime.now(datetime.UTC)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now)
    pem = serialization.Encoding.PEM
    (folder / "cert").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    (folder / "key").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    return "-X509Cert", str(folder / "cert"), "-X509Key", str(folder / "key")


@pytest.mark.parametrize("security", ["TLSNone", "TLSVnc", "X509None", "X509Vnc"])
def test_tls(security, tmp_path):
    async def run():
        async with watching(server.port, PASSWORD) as (viewer, seen):
            assert np.array_equal(seen.pixels, patchwork(*SIZE))
            assert viewer.name == "JOP"
            await gives_input(viewer, screen)

    server = TigerVnc(SIZE, PASSWORD, security=security, options=certificate(tmp_path))
    with server, painted(server) as screen:
        asyncio.run(run())


def test_a_relay_passes_picture_and_input_before_and_after_a_restart():
    async def run():
        viewer = VncViewer("127.0.0.1", relay.port, password=PASSWORD)
        for seed in (1, 2):
            await viewer.open(seen := Seen())
            await gives_input(viewer, screen)
            screen.put(picture := patchwork(*SIZE, seed))
            await seen.shows(picture)
            if seed == 1:
                relay.restart()
                await until(lambda seen=seen: seen.losses)
                with pytest.raises(DeskDropped, match="not connected"):
                    viewer.key(ENTER, True)
        await viewer.close()
        assert not seen.losses
        relay.kill()
        with pytest.raises(DeskDropped, match="refused the connection"):
            await viewer.open(Seen())

    with TigerVnc(SIZE) as inner, painted(inner) as screen, relayed(inner.port, PASSWORD) as relay:
        asyncio.run(run())
