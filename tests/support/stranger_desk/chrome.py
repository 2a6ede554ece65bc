"""What is off the grid: windows, their fields and buttons, and the pointer."""

from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from tests.support.stranger_desk.glyphs import font

PAGE_SIZE = (691, 402)
PAGE_BUTTONS = {"Potvrdit": (517, 359, 588, 384), "Odmítnout": (596, 359, 667, 384)}


def _sans(size):
    return font("truetype/dejavu/DejaVuSans.ttf", size)


def main_window(width, height, title):
    image = Image.new("RGB", (width, height))
    draw = ImageDraw.Draw(image)
    draw.rectangle((0, 0, width, 25), "white")
    draw.polygon([(5, 7), (19, 13), (5, 19)], "#209020")
    draw.text((25, 6), f"{title} – pracoviště JOP", "black", _sans(12))
    draw.line((width - 120, 13, width - 110, 13), "black")
    draw.rectangle((width - 75, 8, width - 66, 17), outline="#cccccc")
    draw.line((width - 29, 8, width - 20, 17), "black")
    draw.line((width - 29, 17, width - 20, 8), "black")
    draw.rectangle((0, 26, width, 58), "#808080")
    icons = ["#a0a0a0", "#509020", "#a0a0a0", "#4080d0", "#d03020", "#30a030", "#d03020"]
    icons += ["#2060b0", "#a0a0a0", "#202020", "#a0a0a0"]
    for x, colour in zip((9, 34, 58, 89, 114, 147, 172, 203, 228, 252, 276), icons, strict=True):
        draw.rectangle((x, 30, x + 25, 54), "white")
        draw.rectangle((x + 2, 32, x + 23, 52), "#e1e1e1", "#adadad")
        draw.rounded_rectangle((x + 7, 37, x + 18, 47), x % 6, colour)
    draw.rectangle((307, 30, 506, 54), "white")
    draw.text((312, 33), "výpravčí", "black", _sans(16))
    draw.rectangle((0, height - 21, width, height), "#f0f0f0")
    for x in (70, 140):
        draw.line((x, height - 18, x, height - 3), "#d7d7d7")
    draw.rectangle((0, 0, width - 1, height - 1), outline="#707070")
    return np.array(image)


@lru_cache(maxsize=64)
def field(text, width, height, size, paper="white"):
    image = Image.new("RGB", (width, height), paper)
    ImageDraw.Draw(image).text((width // 2, height // 2), text, "black", _sans(size), anchor="mm")
    return np.array(image)


@lru_cache(maxsize=1)
def page_window():
    width, height = PAGE_SIZE
    image = Image.new("RGB", PAGE_SIZE)
    draw = ImageDraw.Draw(image)
    for y in range(19):
        draw.line((0, y, width, y), (200 - 4 * y,) * 3)
    draw.rectangle((0, 0, width - 1, height - 1), outline="#383838", width=2)
    draw.text((5, 2), "Rizikový povel", "black", _sans(12))
    draw.rectangle((width - 17, 3, width - 4, 14), "#c85040", "white")
    for label, (left, top, right, bottom) in PAGE_BUTTONS.items():
        draw.rounded_rectangle((left, top, right, bottom), 3, "#f2f2f2", "#707070")
        draw.text(((left + right) // 2, (top + bottom) // 2), label, "black", _sans(10), "mm")
    return np.array(image)


def pointer_sprite(glyphs):
    """Its picture and its mask."""
    if glyphs.style.cursor == "arrow":
        image = Image.new("RGBA", (13, 21))
        outline = [(0, 0), (0, 16), (4, 13), (7, 19), (9, 18), (7, 12), (11, 11)]
        ImageDraw.Draw(image).polygon(outline, "white", "black")
    else:
        image = Image.new("RGBA", (glyphs.width + 2, glyphs.height + 2))
        box = (0, 0, glyphs.width + 1, glyphs.height + 1)
        ImageDraw.Draw(image).rectangle(box, None, glyphs.rgb["yellow"], glyphs.style.scale)
    pixels = np.array(image)
    return pixels[..., :3].copy(), pixels[..., 3] > 0
