"""The desk's picture with the name of each element written on it, for a person to approve."""

import io
import unicodedata

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from bench.config.desk import DeskFile
from bench.operators.jop.viewer import Pixels, Rect

_LEVELS = ((np.arange(256) + 25) // 51).astype(np.uint8)
_PALETTE = [51 * (index // step % 6) for index in range(216) for step in (36, 6, 1)]
_INKS = {"section": "#66ccff", "signal": "#99ff99", "point": "#ffcc33", "derailer": "#ffcc33"}
_OTHER, _DISPUTED, _AREA = "#ff99ff", "#ff3333", "#999999"
_SIZE = 14


def png(pixels: Pixels) -> bytes:
    """In 216 colours, which keeps a JOP's apart and leaves out most of JPEG's noise."""
    levels = _LEVELS[pixels]
    image = Image.fromarray(levels[..., 0] * 36 + levels[..., 1] * 6 + levels[..., 2])
    image.putpalette(_PALETTE)
    image.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def labelled(pixels: Pixels, desk: DeskFile) -> Pixels:
    """Each element's cells are outlined, and a line leads to its name."""
    zoom = max(1, round(16 / desk.picture.cell[0]))
    image = Image.fromarray(pixels.repeat(zoom, axis=0).repeat(zoom, axis=1))
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(_SIZE)
    across, down = (zoom * length for length in desk.picture.cell)
    taken = np.asarray(image).max(axis=2) > 70
    disputed = {name for each in desk.contradictions if not each.accepted for name in each.about}
    marks: list[tuple[str, str, tuple[int, int]]] = []
    for name, element in desk.elements.items():
        ink = _DISPUTED if name in disputed else _INKS.get(element.kind, _OTHER)
        cells = {(zoom * x, zoom * y) for x, y in (*element.cells, *element.also)}
        _outline(pen, cells, across, down, ink, inset=0 if element.kind == "section" else -2)
        for x, y in cells:
            taken[y : y + down, x : x + across] = True
        if element.at:
            marks.append((name, ink, (zoom * element.at[0], zoom * element.at[1])))
    areas = {"bars": desk.picture.bars, "messages": desk.messages.area if desk.messages else None}
    for name, area in areas.items():
        if area:
            x, y, width, height = (zoom * length for length in area)
            pen.rectangle((x, y, x + width - 1, y + height - 1), outline=_AREA)
            marks.append((name, _AREA, (x + min(width // 2, 40), y)))
    for name, ink, at in marks:
        text = _plain(name)
        x, y, width, height = _free(taken, at, int(pen.textlength(text, font)) + 6, _SIZE + 4, down)
        taken[y : y + height, x : x + width] = True
        pen.line((at, (min(max(at[0], x), x + width), y + height * (y < at[1]))), ink)
        pen.rectangle((x, y, x + width - 1, y + height - 1), ink)
        pen.text((x + 3, y), text, "black", font)
    return np.asarray(image)


def _plain(name: str) -> str:
    """The font that comes with Pillow has no Czech accents."""
    return "".join(c for c in unicodedata.normalize("NFD", name) if not unicodedata.combining(c))


def _outline(
    pen: ImageDraw.ImageDraw,
    cells: set[tuple[int, int]],
    across: int,
    down: int,
    ink: str,
    inset: int,
) -> None:
    for x, y in cells:
        left, top, right, bottom = (
            x + inset,
            y + inset,
            x + across - 1 - inset,
            y + down - 1 - inset,
        )
        for beside, edge in (
            ((x, y - down), (left, top, right, top)),
            ((x, y + down), (left, bottom, right, bottom)),
            ((x - across, y), (left, top, left, bottom)),
            ((x + across, y), (right, top, right, bottom)),
        ):
            if beside not in cells:
                pen.line(edge, ink)


def _free(taken: np.ndarray, at: tuple[int, int], width: int, height: int, down: int) -> Rect:
    """The nearest place for a label that hides least."""
    rows, columns = taken.shape
    places = []
    for step in range(8):
        away = down // 2 + 3 + step * height // 2
        for y in (at[1] - away - height, at[1] + away):
            for shift in (0, -1, 1, -2, 2):
                x = min(max(0, at[0] - width // 2 + shift * width // 2), columns - width)
                top = min(max(0, y), rows - height)
                hides = int(taken[top : top + height, x : x + width].sum())
                places.append((hides, step + abs(shift), x, top))
    return (*min(places)[2:], width, height)
