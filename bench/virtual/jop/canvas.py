"""A grid of cells in layers, which redraws only the cells that have changed."""

from collections.abc import Hashable, Mapping
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bench.virtual.jop.font import letter
from bench.virtual.jop.look import At, Look
from bench.virtual.jop.symbols import Symbol, shape

Pixels = NDArray[np.uint8]
"""Rows by columns by red, green and blue."""
Rect = tuple[int, int, int, int]
"""x, y, width and height."""


class Cell(NamedTuple):
    glyph: str | Symbol
    colour: str
    ground: str = "black"


Cells = dict[At, Cell]
BLANK = Cell(" ", "black")


class Layer(IntEnum):
    """From the front."""

    FOREIGN = 0
    WINDOW = 1
    STATUS = 2
    TRACKS = 3
    NAMES = 4


def written(at: At, text: str, colour: str, ground: str = "black") -> Cells:
    return {(at[0] + i, at[1]): Cell(character, colour, ground) for i, character in enumerate(text)}


class Canvas:
    def __init__(self, look: Look, grid: tuple[int, int]) -> None:
        self._look = look
        self._grid = grid
        self.pixels: Pixels = np.zeros(
            (grid[1] * look.cell[1], grid[0] * look.cell[0], 3), np.uint8
        )
        self._layers: list[Cells] = [{} for _ in Layer]
        self._groups: dict[tuple[Layer, Hashable], Mapping[At, Cell]] = {}
        self._shown: dict[At, tuple[Cell, bool]] = {}
        self._dirty: set[At] = set()
        self._tiles: dict[tuple[Cell, bool], Pixels] = {}
        self._cursor: At | None = None

    def put(self, layer: Layer, group: Hashable, cells: Mapping[At, Cell]) -> None:
        """Replace what that group drew before. The groups of one layer do not overlap."""
        old, held = self._groups.get((layer, group), {}), self._layers[layer]
        self._groups[layer, group] = cells
        for at in old.keys() - cells.keys():
            held.pop(at, None)
            self._dirty.add(at)
        for at, cell in cells.items():
            if held.get(at) != cell:
                held[at] = cell
                self._dirty.add(at)

    def covers(self, layer: Layer, at: At) -> bool:
        return at in self._layers[layer]

    def move_cursor(self, at: At) -> None:
        self._dirty.update({at, self._cursor or at})
        self._cursor = at

    def flush(self) -> list[Rect]:
        """Draw, and return what has changed."""
        (width, height), (columns, rows) = self._look.cell, self._grid
        rects: list[Rect] = []
        for row, column in sorted((row, column) for column, row in self._dirty):
            at, cell = (column, row), BLANK
            for layer in self._layers:
                if at in layer:
                    cell = layer[at]
                    break
            key = cell, at == self._cursor
            inside = 0 <= column < columns and 0 <= row < rows
            if not inside or key == self._shown.get(at, (BLANK, False)):
                continue
            self._shown[at] = key
            x, y = column * width, row * height
            self.pixels[y : y + height, x : x + width] = self._tile(key)
            if rects and rects[-1][1] == y and rects[-1][0] + rects[-1][2] == x:
                rects[-1] = (rects[-1][0], y, rects[-1][2] + width, height)
            else:
                rects.append((x, y, width, height))
        self._dirty.clear()
        return rects

    def _tile(self, key: tuple[Cell, bool]) -> Pixels:
        if key not in self._tiles:
            (glyph, colour, ground), under_cursor = key
            size, shades = self._look.cell, self._look.shades
            mask = letter(glyph, size) if isinstance(glyph, str) else shape(glyph, size)
            tile = np.where(mask[..., None], shades[colour], shades[ground]).astype(np.uint8)
            if under_cursor:
                tile[shape(Symbol("cursor"), size)] = shades["yellow"]
            self._tiles[key] = tile
        return self._tiles[key]
