"""The desk's font: each new bitmap gets a number as it is seen, and a letter later."""

import unicodedata
from collections.abc import Iterable, Iterator

import numpy as np

from bench.commissioning.desk.recogniser import LETTERS, Odds, recognise
from bench.commissioning.desk.regions import Grid, light
from bench.config.desk import VOCABULARY
from bench.operators.jop.symbols import bitmap, crop
from bench.operators.jop.text import SPACE, STRANGE, Levels, Row, match, row_of, spaced, strips
from bench.operators.jop.viewer import Pixels, Rect

Line = tuple[int, ...]
"""The number of each cell's bitmap, or `SPACE`."""

_DECISIVE = 100
"""The vote of a known item, against those of recognition."""
_SPARE = [chr(code) for code in (*range(0x3B1, 0x3C9), *range(0x410, 0x450), *range(0x561, 0x586))]
"""For a bitmap that cannot be named. It is still told from every other."""
_ACCENTED = {char: unicodedata.normalize("NFD", char)[0] for char in LETTERS if not char.isascii()}


def stripped(line: Iterable[int]) -> Line:
    cells = tuple(line)
    used = [index for index, number in enumerate(cells) if number != SPACE]
    return cells[used[0] : used[-1] + 1] if used else ()


class Lettering:
    def __init__(self, grid: Grid) -> None:
        self._grid, self._size = grid, grid.size
        self._sums = np.zeros((0, grid.size[0] * grid.size[1]), np.float32)
        self._counts: list[int] = []
        self._lines: dict[Line, bool] = {}
        """Those that are text, and whether each is a menu's item."""
        self._odds: dict[Line, list[tuple[int, Odds]]] = {}
        self._letters: dict[int, str] = {}

    @property
    def _means(self) -> Levels:
        return self._sums / np.array(self._counts, np.float32).reshape(-1, 1)

    @property
    def _bitmaps(self) -> Levels:
        return (self._means > 0.5).astype(np.float32)

    def peek(self, pixels: Pixels, area: Rect) -> list[Line]:
        """Each row, with `STRANGE` for what has not been seen in any text."""
        numbers = sorted({number for line in self._lines for number in line} - {SPACE})
        bitmaps, rows = self._bitmaps[numbers], strips(pixels, area, self._size)
        found = (match(row_of(strip, self._size), bitmaps) for strip in rows)
        return [tuple(n if n < 0 else numbers[n] for n in line) for line in found]

    def read(self, pixels: Pixels, area: Rect) -> list[Line]:
        return [self._take(row_of(strip, self._size)) for strip in strips(pixels, area, self._size)]

    def _take(self, row: Row) -> Line:
        numbers = match(row, self._bitmaps)
        while STRANGE in numbers:
            index = numbers.index(STRANGE)
            self._sums = np.vstack((self._sums, row.levels[index]))
            self._counts.append(1)
            again = match(row, self._bitmaps)
            numbers = [
                new if old == STRANGE else old for old, new in zip(numbers, again, strict=True)
            ]
            numbers[index] = len(self._counts) - 1
        for number, levels in zip(numbers, row.levels, strict=True):
            if number >= 0:
                upright = np.abs(levels - self._sums[number] / self._counts[number]).mean() < 0.5
                self._sums[number] += levels if upright else 1 - levels
                self._counts[number] += 1
        return tuple(numbers)

    def keep(self, line: Line, *, item: bool = False) -> Line:
        """It is text, so its bitmaps belong to the font."""
        if line := stripped(line):
            self._lines[line] = item or self._lines.get(line, False)
        return line

    # Where text stands

    def grid_of(self, pixels: Pixels, area: Rect) -> Grid:
        """A window's text need not stand on the station's grid."""
        (across, down), size = self._size, (pixels.shape[1], len(pixels))

        def known(grid: Grid) -> int:
            rows = self.peek(pixels, grid.over(area, size))
            return sum(len(set(line) - {SPACE, STRANGE}) for line in rows)

        x, y = _by_seams(crop(pixels, area), self._grid, area)
        seamed = Grid(self._size, (x % across, y % down))
        if not self._lines or (seamed == self._grid and known(seamed) > 3):
            return seamed
        shifts = sorted(((a, d) for a in range(-2, 3) for d in range(-3, 4)), key=np.linalg.norm)
        near = (Grid(self._size, ((x + a) % across, (y + d) % down)) for a, d in shifts)
        best = max((self._grid, *near), key=known)
        return best if known(best) > 3 else seamed

    # Naming

    def name(self) -> None:
        """By all the lines kept so far. Two bitmaps share a letter only if they are almost one."""
        votes = np.zeros((len(self._counts), len(LETTERS)), np.float32)
        for line in self._lines:
            if line not in self._odds:
                self._odds[line] = list(self._recognised(line))
            for number, odds in self._odds[line]:
                votes[number] += odds
        totals = np.maximum(votes.sum(axis=1, keepdims=True), 1e-6)
        shares = votes / totals
        votes = shares * np.sqrt(totals)
        for accented, plain in _ACCENTED.items():
            both = [LETTERS.index(accented), LETTERS.index(plain)]
            votes[:, both] += 0.02 * votes[:, both[::-1]]
        self._letters, known = self._allot(votes, set()), set[int]()
        for line in (line for line, is_item in self._lines.items() if is_item):
            # A letter may have been left with its accented form, which no item has.
            plain = "".join(_ACCENTED.get(char, char) for char in self.text(line))
            word = plain if plain in VOCABULARY else _likeliest(line, shares)
            for number, char in zip(line, word, strict=False):
                votes[number, LETTERS.index(char)] += _DECISIVE
                known.add(number)
        self._letters = self._allot(votes, known)

    def _recognised(self, line: Line) -> Iterator[tuple[int, Odds]]:
        (across, down), bitmaps = self._size, self._bitmaps
        line = tuple(n for i, n in enumerate(line) if n != SPACE or line[i - 1] != SPACE)
        blank = np.zeros(across * down, np.float32)
        cells = [(blank if n == SPACE else bitmaps[n]).reshape(down, across) for n in line]
        found, numbers = recognise(np.hstack(cells)), [n for n in line if n != SPACE]
        if len(found) == len(numbers):
            yield from zip(numbers, (odds for _, odds in found), strict=True)
            return
        for x, odds in found:
            if 0 <= x < across * len(line) and (number := line[int(x // across)]) != SPACE:
                yield number, odds / np.float32(3)

    def _allot(self, votes: Odds, known: set[int]) -> dict[int, str]:
        """`known` are the letters of known items, which have no accents."""
        numbers = sorted({number for line in self._lines for number in line} - {SPACE})
        means, letters = self._means, dict[int, str]()
        holders: dict[str, int] = {}
        choices = [(float(votes[n, i]), n, char) for n in numbers for i, char in enumerate(LETTERS)]
        for vote, number, char in sorted(choices, reverse=True):
            if vote > 1e-4 and number not in letters:
                gaps = np.abs(means[number] - means[holders.setdefault(char, number)])
                if (gaps > 0.85).sum() <= len(gaps) // 96 and gaps.mean() < 0.15:
                    letters[number] = char
        for accented, plain in _ACCENTED.items():
            # Recognition is weak on accents, but one stands above its letter.
            one, other = holders.get(accented, -1), holders.get(plain, -1)
            named = (letters.get(one), letters.get(other)) == (accented, plain)
            if named and other not in known and self._height(one) < self._height(other):
                letters[one], letters[other] = plain, accented
        unnamed = (number for number in numbers if number not in letters)
        return letters | dict(zip(unnamed, _SPARE, strict=False))

    def _height(self, number: int) -> tuple[int, float]:
        """How high its ink reaches, and how much of it there is."""
        ink = self._bitmaps[number]
        return -(int(ink.argmax()) // self._size[0]), float(ink.sum())

    @property
    def is_behind(self) -> bool:
        return any(line not in self._odds for line in self._lines)

    def text(self, line: Line) -> str:
        return spaced("".join(" " if n == SPACE else self._letters.get(n, "?") for n in line))

    def font(self) -> dict[str, tuple[str, ...]]:
        font: dict[str, tuple[str, ...]] = {}
        for number, char in sorted(self._letters.items(), key=lambda pair: pair[1]):
            mask = self._bitmaps[number].reshape(self._size[::-1]) > 0
            font[char] = (*font.get(char, ()), bitmap(mask))
        return font


def _like(char: str) -> set[str]:
    return {
        char,
        char.lower(),
        *(accented for accented, plain in _ACCENTED.items() if plain == char),
    }


def _likeliest(line: Line, shares: Odds) -> str:
    """The known item that this is, if no letter of it is quite unlike. A sign may be unread."""
    best, found = -np.inf, ""
    for word in (word for word in VOCABULARY if len(word) == len(line) and SPACE not in line):
        odds = [
            float(sum(shares[n, LETTERS.index(like)] for like in _like(char)))
            for n, char in zip(line, word, strict=True)
        ]
        if min(odds) > 0.05 and (score := float(np.prod(odds))) > best:
            best, found = score, word
    return found


def _by_seams(pixels: Pixels, grid: Grid, area: Rect) -> tuple[int, int]:
    """Where cells begin, by the gaps between letters and the line that they stand on."""
    tones, (across, down) = light(pixels), grid.size
    # Letters have many edges, whatever their colours. Those of frames run on and on.
    sides, tops = (np.abs(np.diff(tones, axis=axis)) > 50 for axis in (1, 0))
    sides[:, sides.mean(axis=0) > 0.7] = False
    tops[tops.mean(axis=1) > 0.7] = False
    columns = np.bincount((area[0] + np.arange(tops.shape[1])) % across, tops.sum(axis=0), across)
    rows = np.bincount((area[1] + np.arange(len(sides))) % down, sides.sum(axis=1), down)
    x, y = grid.origin
    if min(columns[x], columns[x - 1]) > columns.min() + 0.15 * np.ptp(columns):
        x = int(columns.argmin()) + 1
    below = int((np.roll(rows, 1) - rows).argmax())
    if not (below - y - 1) % down + 1 >= 0.6 * down:
        y = below + down // 6
    return x, y
