"""One-bit letters and symbols. A letter is a string and a symbol a tuple."""

from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

_SIDES = {"W": (0, 6), "E": (8, 6), "N": (4, 0), "S": (4, 12)}


@cache
def font(file, size):
    path = Path("/usr/share/fonts") / file
    if not path.exists():
        raise FileNotFoundError(f"{path} is missing: install xfonts-base and fonts-dejavu-core")
    return ImageFont.truetype(str(path), size, layout_engine=ImageFont.Layout.BASIC)


class Glyphs:
    def __init__(self, style):
        self.style = style
        self.width, self.height = 8 * style.scale, 12 * style.scale
        self.rgb = {name: tuple(bytes.fromhex(code)) for name, code in style.palette.items()}
        rows, columns = np.mgrid[: self.height, : self.width]
        self._dither = (rows + columns) % 2 == 0
        # The middle of each pixel, in the units of an 8 by 12 cell.
        self._x, self._y = (columns + 0.5) / style.scale, (rows + 0.5) / style.scale
        self._tiles = {}

    def tile(self, cell):
        if cell not in self._tiles:
            glyph, ink, paper = cell
            colours = np.array([self.rgb[paper], self.rgb[ink]], np.uint8)
            self._tiles[cell] = colours[self._mask(glyph).astype(np.uint8)]
        return self._tiles[cell]

    def _mask(self, glyph):
        if not isinstance(glyph, str):
            return getattr(self, f"_{glyph[0]}")(*glyph[1:])
        file, size, x, y = self.style.font
        image = Image.new("1", (self.width, self.height))
        ImageDraw.Draw(image).text((x, y), glyph, 1, font(file, size), anchor="ls")
        return np.array(image)

    def _box(self, left, top, right, bottom):
        return (self._x >= left) & (self._x < right) & (self._y >= top) & (self._y < bottom)

    def _track(self, *pairs):
        half = self.style.stroke / self.style.scale / 2
        mask = self._box(0, 0, 0, 0)
        for pair in pairs:
            (x0, y0), (x1, y1) = _SIDES[pair[0]], _SIDES[pair[1]]
            if y0 == y1:
                mask |= abs(self._y - 6) < half
            else:
                across = self._x - x0 - (self._y - y0) * (x1 - x0) / (y1 - y0)
                along = (self._y > min(y0, y1) - half) & (self._y < max(y0, y1) + half)
                mask |= (across >= -half) & (across < half) & along
        return mask

    def _signal(self, shape, facing):
        x, off = (self._x if facing == "E" else 8 - self._x), abs(self._y - 6)
        if shape == "chevron":
            return (abs(x + off - 6.5) < 1.1) & (off < 5)
        if self.style.window:
            return (x > 1) & (off < 5) & (x + off < 8.5)
        filled = (x > 0.5) & (off < (8 - x) * 0.7)
        return filled & ~((x > 1.5) & (off < (6 - x) * 0.7)) if shape == "outline" else filled

    def _derailer(self, on):
        wedge = (self._y < 6) & (self._x < 7) & (self._x + self._y > 6.5)
        return self._track("WE") | (wedge if on else self._box(2, 2, 6, 3.6))

    def _buffer(self, side):
        stub = self._x > 4 if side == "E" else self._x < 4
        return self._box(3, 3, 5, 9) | (self._track("WE") & stub)

    def _lock(self):
        return (self._box(1, 2, 7, 8) & ~self._box(3, 4, 5, 6)) | self._box(0, 8, 8, 10)

    def _panel(self):
        return (self._box(0, 1, 8, 11) & ~self._box(1, 2, 7, 10)) | self._box(3, 4, 5, 8)

    def _road(self):
        dashes = self._box(4, 0, 5, 12) & (self._y % 6 < 4)
        return self._box(2, 0, 3, 12) | self._box(6, 0, 7, 12) | dashes

    def _platform(self, fill):
        return self._box(0, 3, 8, 9) & (self._dither | (fill == "solid"))

    def _office(self, column, row):
        x, y = abs(self._x + 8 * column - 20), self._y + 12 * row - 18
        frame = (x < 17) & (abs(y) < 12) & ~((x < 16) & (abs(y) < 11))
        return frame | ((x < 12) & (abs(y) < 1)) | ((x < 2) & (abs(y - 3) < 1))

    def _frame(self, sides, double):
        def grown(by):
            left, top = (-9 if "W" in sides else 4 - by), (-9 if "N" in sides else 6 - by)
            right, bottom = (99 if "E" in sides else 5 + by), (99 if "S" in sides else 7 + by)
            across, down = (
                self._box(left, 6 - by, right, 7 + by),
                self._box(4 - by, top, 5 + by, bottom),
            )
            return across | down

        return grown(1.5) & ~grown(0.5) if double else grown(0)

    def _train(self, digit, arrow):
        lines = self._box(0, 11, 8, 12) | self._box(0, 0, 8, 1)
        return self._mask(digit) | (lines if arrow else self._box(0, 11, 8, 12))

    def _upper(self):
        return self._y < 6
