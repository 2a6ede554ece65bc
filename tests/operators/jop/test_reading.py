"""Colours and symbols. The shades are those of hJOP, and of a 16-colour text screen."""

import io

import numpy as np
import pytest
from PIL import Image

from bench.operators.jop.hand import is_like
from bench.operators.jop.symbols import Shapes
from bench.operators.jop.text import Names

LINE = np.zeros((12, 8), bool)
LINE[5:7] = True
SHADES = {
    "grey": ["a0a0a0", "aaaaaa", "909090"],
    "white": ["ffffff", "f0f0f0"],
    "red": ["ff0000", "ff5555", "aa0000"],
    "green": ["00ff00", "55ff55", "008000"],
    "turquoise": ["00ffff", "00aaaa"],
    "blue": ["0000ff", "5555ff"],
    "violet": ["ff00ff", "800080"],
}


def cell_of(mask, shade, quality=None):
    pixels = np.tile(mask[:, :, None] * np.frombuffer(bytes.fromhex(shade), np.uint8), (3, 5, 1))
    pixels[:12] = pixels[24:] = 0
    if quality:
        Image.fromarray(pixels).save(file := io.BytesIO(), "JPEG", quality=quality)
        pixels = np.asarray(Image.open(file))
    return pixels[12:24, 16:24]


@pytest.mark.parametrize("quality", [None, 60])
@pytest.mark.parametrize(("name", "shade"), [(n, s) for n in SHADES for s in SHADES[n]])
def test_a_colour_is_named_by_its_hue_in_a_line_and_in_a_block(name, shade, quality):
    shapes = Shapes({"line": LINE, "block": np.ones_like(LINE)})
    assert shapes.read(cell_of(LINE, shade, quality), 160) == ("line", name, "black")
    assert shapes.read(cell_of(np.ones_like(LINE), shade), 160) == ("block", name, "black")


def test_a_window_over_a_line_is_no_line():
    assert Shapes({"line": LINE}).read(cell_of(np.ones_like(LINE), "a0a0a0"), 160).shape == ""


@pytest.mark.parametrize(
    ("line", "alike"),
    [("ST?J", True), ("STÚJ", True), ("TUJ", True), ("????", True), ("STIT", False), ("", False)],
)
def test_what_could_be_an_item(line, alike):
    assert is_like(line, "STUJ") == alike


@pytest.mark.parametrize(
    "line",
    ["Klb : Rozřez 1  3", "Klb : Rozřez 1 +3", "12:03:3 Klb : Rozřez 1", "3  Klb : Rozřez 1"],
)
def test_a_count_or_a_time_is_not_taken_for_a_point_with_a_number_for_its_name(line):
    assert Names([("1", "1"), ("3", "3"), ("12", "12")], "Klb").split(line) == (["1"], "Rozřez")
