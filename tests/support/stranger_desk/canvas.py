"""Cells with sprites over them, of which only what has changed is drawn again."""

import numpy as np

BLANK = (" ", "black", "black")


def write(cells, x, y, text, ink, paper="black"):
    for column, letter in enumerate(text, x):
        cells[column, y] = (letter, ink, paper)


class Canvas:
    def __init__(self, glyphs, columns, rows, margins=(0, 0, 0, 0)):
        self.glyphs, self.columns, self.rows = glyphs, columns, rows
        self.left, self.top, right, bottom = margins
        height = self.top + rows * glyphs.height + bottom
        self.base = np.zeros((height, self.left + columns * glyphs.width + right, 3), np.uint8)
        self.pixels = self.base.copy()
        self._cells, self._sprites = {}, []

    def corner(self, column, row):
        return self.left + column * self.glyphs.width, self.top + row * self.glyphs.height

    def cell_at(self, x, y):
        return (x - self.left) // self.glyphs.width, (y - self.top) // self.glyphs.height

    def holds(self, column, row):
        return 0 <= column < self.columns and 0 <= row < self.rows

    def show(self, cells, sprites=()):
        """The rectangles that changed. A sprite is x, y, an RGB array and a mask or None."""
        width, height = self.glyphs.width, self.glyphs.height
        changed = {at for at, _ in cells.items() ^ self._cells.items() if self.holds(*at)}
        dirty = []
        for row, column in sorted((row, column) for column, row in changed):
            x, y = self.corner(column, row)
            tile = self.glyphs.tile(cells.get((column, row), BLANK))
            self.base[y : y + height, x : x + width] = tile
            if dirty and dirty[-1][1] == y and dirty[-1][2] == x:
                dirty[-1][2] += width
            else:
                dirty.append([x, y, x + width, y + height])
        old, new = ({(x, y, id(a)): a for x, y, a, _ in each} for each in (self._sprites, sprites))
        for key in sorted(old.keys() ^ new.keys(), key=lambda key: key[:2]):
            rows, columns, _ = (new if key in new else old)[key].shape
            dirty.append([key[0], key[1], key[0] + columns, key[1] + rows])
        self._cells, self._sprites = cells, sprites
        return [rectangle for box in dirty if (rectangle := self._compose(*box))]

    def _compose(self, left, top, right, bottom):
        left, top = max(left, 0), max(top, 0)
        patch = self.base[top:bottom, left:right].copy()
        bottom, right = top + patch.shape[0], left + patch.shape[1]
        for x, y, image, mask in self._sprites:
            x0, y0 = max(x, left), max(y, top)
            x1, y1 = min(x + image.shape[1], right), min(y + image.shape[0], bottom)
            if x0 < x1 and y0 < y1:
                part = np.s_[y0 - y : y1 - y, x0 - x : x1 - x]
                where = True if mask is None else mask[part][..., None]
                target = patch[y0 - top : y1 - top, x0 - left : x1 - left]
                np.copyto(target, image[part], where=where)
        shown = self.pixels[top:bottom, left:right]
        differs = (patch != shown).reshape(bottom - top, (right - left) * 3)
        rows = np.flatnonzero(differs.any(axis=1))
        if not rows.size:
            return None
        columns = np.flatnonzero(differs.any(axis=0)) // 3
        shown[:] = patch
        x, y = int(columns[0]), int(rows[0])
        return left + x, top + y, int(columns[-1]) - x + 1, int(rows[-1]) - y + 1
