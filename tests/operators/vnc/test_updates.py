"""What the watcher is shown, from streams that are unusual, slow or malformed."""

import asyncio
import io
import itertools
import struct
import time
import zlib

import numpy as np
import pytest
from PIL import Image

from tests.support.vnc_mock import (
    OPEN_DOOR,
    Mock,
    black_desktop,
    counted,
    rect,
    solid,
    text,
    update,
)
from tests.support.vnc_watching import patchwork, until, watching

RED, BLUE = (255, 0, 0), (0, 0, 255)
WIDTH, HEIGHT = 80, 60
INCREMENTAL = struct.pack(">BB4H", 3, 1, 0, 0, WIDTH, HEIGHT)


def on_a_black_desktop(play, **options):
    async def run():
        async with watching(mock.port, **options) as (viewer, seen):
            seen.changes.clear()
            await play(mock, viewer, seen)
            return seen

    with Mock(OPEN_DOOR + black_desktop(WIDTH, HEIGHT)) as mock:
        return asyncio.run(run()), mock


def after(stream):
    async def play(mock, viewer, seen):
        mock.send(stream)
        await until(lambda: seen.changes or seen.losses)

    return on_a_black_desktop(play)[0]


def deflated(data):
    stream = zlib.compressobj()
    return stream.compress(data) + stream.flush(zlib.Z_SYNC_FLUSH)


def jpeg(pixels):
    Image.fromarray(pixels).save(file := io.BytesIO(), "JPEG", quality=95)
    return file.getvalue()


def zrle(tiles):
    return update(rect(0, 0, 4, 4, 16, text(deflated(tiles))))


def tight(data):
    return update(rect(0, 0, 4, 4, 7, data))


def test_bell_clipboard_colour_map_and_cursor_are_skipped():
    seen = after(
        b"\x02"
        + (b"\x03\0\0\0" + text(b"\x00" * 300_000))
        + (b"\x01\0\0\0\0\x02" + bytes(12))
        + update(rect(1, 1, 9, 2, -239, b"\xff" * (72 + 4)), rect(5, 5, 0, 0, -232))
        + update(solid(2, 3, 4, 5, RED), rect(0, 0, 0, 0, -224), count=65535)
    )
    assert seen.changes == [[(2, 3, 4, 5)]]


def test_a_whole_frame_is_narrowed_to_what_differs():
    picture = np.zeros((HEIGHT, WIDTH, 4), np.uint8)
    picture[5:8, 2:6, 0] = picture[7, 79, 2] = picture[59, 0:3, 1] = 1
    seen = after(update(rect(0, 0, WIDTH, HEIGHT, 0, picture.tobytes())))
    assert sorted(seen.changes[0]) == [(0, 59, 3, 1), (2, 5, 4, 3), (79, 7, 1, 1)]
    assert np.array_equal(seen.pixels, picture[:, :, :3])


def test_half_an_update_is_not_shown_and_the_next_is_already_asked_for():
    async def play(mock, viewer, seen):
        mock.send(update(solid(0, 0, 2, 2, RED), count=2))
        await until(lambda: mock.heard.count(INCREMENTAL) == 2)
        await asyncio.sleep(0.05)
        assert not seen.changes
        mock.send(solid(50, 50, 2, 2, BLUE))
        await until(lambda: seen.changes)
        assert seen.changes == [[(0, 0, 2, 2), (50, 50, 2, 2)]]

    on_a_black_desktop(play)


def test_a_slow_loop_is_shown_only_the_newest_picture_with_every_change():
    async def play(mock, viewer, seen):
        mock.send(b"".join(update(solid(x, 0, 1, 1, RED)) for x in range(50)) + update())
        deadline = time.monotonic() + 10
        while mock.heard.count(INCREMENTAL) < 52 and time.monotonic() < deadline:
            time.sleep(0.005)
        await asyncio.sleep(0.02)
        assert len(seen.changes) == 1
        assert (seen.pixels[0, :50] == RED).all()

    on_a_black_desktop(play)


def test_a_new_size_is_shown_once_it_is_filled():
    async def play(mock, viewer, seen):
        mock.send(update(rect(0, 0, 100, 10, -223)) + update(solid(0, 0, 100, 5, RED)))
        await until(lambda: struct.pack(">BB4H", 3, 0, 0, 0, 100, 10) in mock.heard)
        await asyncio.sleep(0.05)
        assert not seen.changes
        mock.send(update(solid(0, 5, 100, 5, RED)))
        await seen.shows(np.full((10, 100, 3), RED))
        assert seen.changes == [[(0, 0, 100, 10)]]

    on_a_black_desktop(play)


@pytest.mark.parametrize(("width", "height"), [(31, 7), (5, 40), (1, 9), (9, 1)])
def test_the_gradient_filter_after_a_reset_of_its_stream(width, height):
    picture = patchwork(width, 512)[-height:]
    values, differences = np.pad(picture.astype(int), ((1, 0), (1, 0), (0, 0))), bytearray()
    for i, j, c in itertools.product(range(1, height + 1), range(1, width + 1), range(3)):
        predicted = values[i - 1, j, c] + values[i, j - 1, c] - values[i - 1, j - 1, c]
        differences.append((values[i, j, c] - min(max(predicted, 0), 255)) % 256)
    seen = after(
        update(
            rect(0, 0, 4, 4, 7, b"\x20" + counted(deflated(bytes(48)))),
            rect(0, 0, width, height, 7, b"\x64\x02" + counted(deflated(differences))),
        )
    )
    assert np.array_equal(seen.pixels[:height, :width], picture)


def test_a_grey_jpeg_framed_as_pikvm_does():
    data = jpeg(np.full((HEIGHT, WIDTH), 128, np.uint8))
    assert (
        after(update(rect(0, 0, WIDTH, HEIGHT, 7, b"\x9f" + counted(data)))).pixels == 128
    ).all()


SMALL_JPEG = jpeg(patchwork(4, 4))
MALFORMED = [
    (b"\x63", "message type 99"),
    (b"\x03\0\0\0\xff\xff\xff\xff", "clipboard of 4294967295"),
    (update(rect(0, 0, 4, 4, 50)), "encoding 50"),
    (update(solid(0, 0, 4, 4, RED), solid(79, 0, 2, 1, RED)), "outside the desktop"),
    (update(rect(0, 0, 4, 4, 1, b"\0\0\0\x39")), "outside the desktop"),
    (update(rect(0, 0, 60000, 60000, -223)), "desktop of 60000"),
    (update(rect(0, 0, 0, 0, -223)), "desktop of 0"),
    (update(rect(0, 0, 60000, 60000, -239)), "cursor of 60000"),
    (update(rect(0, 0, 4, 4, 6, b"\xff" * 4)), "more data"),
    (update(rect(0, 0, 4, 4, 6, text(deflated(bytes(500_000))))), "more data"),
    (update(rect(0, 0, 4, 4, 6, text(deflated(bytes(63))))), "less data"),
    (update(rect(0, 0, 4, 4, 6, text(b"nonsense"))), "damaged zlib"),
    (update(rect(0, 0, 4, 4, 5, b"\x08\x01\x33\x11")), "outside its tile"),
    (zrle(b"\x11"), "tile type 17"),
    (zrle(b"\x00abc"), "less data"),
    (zrle(b"\x01abcd"), "more data"),
    (zrle(b"\x80abc\x10"), "past the end"),
    (zrle(b"\x82abcdef\x82\x0f"), "not in its palette"),
    (tight(b"\xb0"), "compression 11"),
    (tight(b"\x40\x03"), "filter 3"),
    (tight(b"\x40\x01\x02" + bytes(9) + counted(deflated(b"\x03" * 16))), "not in its palette"),
    (tight(b"\x90" + counted(b"nonsense")), "damaged JPEG"),
    (tight(b"\x90" + counted(SMALL_JPEG[:-12])), "damaged JPEG"),
    (tight(b"\x90" + counted(jpeg(patchwork(8, 4)))), "another size"),
]


@pytest.mark.parametrize(("stream", "words"), MALFORMED, ids=[words for _, words in MALFORMED])
def test_a_malformed_stream_is_lost_and_none_of_it_is_shown(stream, words):
    seen = after(stream)
    assert not seen.changes
    assert len(seen.losses) == 1
    assert words in seen.losses[0]


@pytest.mark.parametrize("last_words", [b"", update(count=1)], ids=["between", "within"])
def test_a_server_that_falls_silent_is_lost(last_words):
    async def play(mock, viewer, seen):
        mock.send(last_words)
        await until(lambda: seen.losses)
        assert "did not answer" in seen.losses[0]

    on_a_black_desktop(play, timeout=0.5)


def test_input_is_kept_on_the_desktop_and_sent_before_closing():
    async def play(mock, viewer, seen):
        viewer.pointer(500, -3, 4)
        viewer.key(0xFF0D, False)

    seen, mock = on_a_black_desktop(play)
    assert mock.heard.endswith(b"\x05\x04\0\x4f\0\0" + b"\x04\0\0\0\0\0\xff\x0d")
    assert not seen.losses
