"""Where the desk draws each element: the field is changed, and some cells answer."""

import asyncio
from collections import Counter
from collections.abc import Iterator

import numpy as np

from bench.base.clock import aside
from bench.commissioning.desk.camera import CannotLearn
from bench.commissioning.desk.lettering import Lettering
from bench.commissioning.desk.notebook import Notebook
from bench.commissioning.desk.regions import Grid, blobs, differ, ink_of, light, part
from bench.operators.jop.colours import BLACK, UNSURE
from bench.operators.jop.symbols import Place, colours_in, crop, is_blank
from bench.operators.jop.viewer import Pixels, Rect
from field_sim.blocks import blocks_of
from field_sim.relays import LAMPS

_SLOWEST = 4.0
"""Of a picture's lag."""


def _faults(book: Notebook) -> Iterator[tuple[str, tuple[str, ...], float]]:
    """For each point and signal, what makes the desk draw it in reverse, and how soon."""
    t = book.trials
    for name in book.station.points:
        if t.wired(name, "KP"):
            yield name, ("no-detection",), t.limits.reaction
    for name, signal in book.station.signals.items():
        lamps = ("yellow",) if signal.kind == "distant" else ("red", "blue")
        for lamp in [lamp for lamp in lamps if t.wired(name, f"{LAMPS[lamp]}S")][:1]:
            # A block signal rests clear, with its red out.
            fault = "stuck-on" if name in blocks_of(book.station) else "burnt"
            yield name, (fault, lamp), t.limits.lamp_proving + t.limits.reaction


async def find_points_and_signals(book: Notebook) -> None:
    """The faults are left standing, and their messages with them."""
    camera, t = book.camera, book.trials
    boxes: dict[str, Rect] = {}
    shots: dict[str, Pixels] = {}
    for name, fault, soon in _faults(book):
        before, began = camera.shot(), t.session.now
        await t.fault(name, *fault)

        def reversed_cell(before: Pixels = before) -> Rect | None:
            return _reversed(book, before, list(boxes.values()))

        if await camera.glass.until(reversed_cell, soon + 1 + (camera.lag if boxes else _SLOWEST)):
            if not boxes:
                camera.lag = max(0.1, min(t.session.now - began, _SLOWEST))
            await asyncio.sleep(0.15)
            if box := reversed_cell():
                boxes[name] = box
                shots[name] = camera.shot()[_rows(box)].copy()
    if not boxes:
        raise CannotLearn(
            "no point or signal was drawn in reverse when it failed. Check that the desk shows "
            "this station, that the link and the I/O table are right, and that the picture lags "
            "by less than 2 s."
        )
    book.grid = grid = _grid(book, boxes)
    book.lettering = Lettering(grid)
    for name, box in boxes.items():
        x, y, across, down = grid.within(box)
        cells = [
            (a, b)
            for a in range(x, x + across, grid.size[0])
            for b in range(y, y + down, grid.size[1])
        ]
        # Two sets of blades with one detection fail together, so only their titles tell which.
        pair = [point for point in book.station.points.values() if point.known_as == name]
        if cells and not pair[1:]:
            book.place(name, cells)
            whole = book.rest.copy()
            whole[_rows(box)] = shots[name]
            book.saw(name, t.state(name) if name in book.station.points else "stop", book.rest)
            book.saw(name, "unknown" if name in book.station.points else "dark", whole)
    drawn = [grid.cell(book.rest, p) for found in book.elements.values() for p in found.cells]
    tones = [
        float(np.percentile(light(cell)[ink], 70)) for cell in drawn if (ink := ink_of(cell)).any()
    ]
    camera.grey = int(np.clip(np.median(tones or [camera.grey]), 40, 235))


def _rows(box: Rect) -> slice:
    return slice(max(0, box[1] - box[3]), box[1] + 2 * box[3])


def _reversed(book: Notebook, before: Pixels, known: list[Rect]) -> Rect | None:
    """A small patch in which nearly all has changed. One that was found earlier may be flashing."""
    now = book.camera.glass.pixels
    if now.shape != before.shape:
        return None
    changed = differ(before, now, brightness=42, channel=255) & ~book.camera.restless
    for box in known:
        part(changed, box)[:] = False
    found = []
    for box in blobs(changed, (1, 1)):
        if (solid := _solid(changed, box)) and 0.4 < solid[2] / solid[3] < 2.2 and solid[3] <= 72:
            was = light(crop(before, solid)) < 60
            if solid[2] >= 6 and solid[3] >= 9 and 0.2 < was.mean() < 1:
                found.append(solid)
    return max(found, key=lambda box: int(part(changed, box).sum()), default=None)


def _solid(changed: np.ndarray, box: Rect) -> Rect | None:
    """The box, less any thin line or speck that hangs on it."""
    inner = part(changed, box)
    columns, rows = (np.flatnonzero(s >= 0.45 * s.max()) for s in (inner.sum(0), inner.sum(1)))
    x, y = int(columns[0]), int(rows[0])
    found = box[0] + x, box[1] + y, int(columns[-1]) + 1 - x, int(rows[-1]) + 1 - y
    return found if part(changed, found).mean() > 0.62 else None


def _grid(book: Notebook, boxes: dict[str, Rect]) -> Grid:
    """A point is one cell, and a signal may be more."""
    points = [box for name, box in boxes.items() if name in book.station.points]
    sample = points or list(boxes.values())
    across, down = (Counter(box[i] for box in sample).most_common(1)[0][0] for i in (2, 3))
    if across > down and not points:
        across //= 2
    origins = Counter((box[0] % across, box[1] % down) for box in boxes.values())
    return Grid((across, down), origins.most_common(1)[0][0])


def colour_at(book: Notebook, pixels: Pixels, place: Place) -> str:
    cell = book.grid.cell(pixels, place)
    if is_blank(cell):
        return BLACK
    rgb, mask = cell.reshape(-1, 3).astype(np.float32), ink_of(cell).ravel().astype(np.float32)
    return colours_in(rgb, mask, book.camera.grey)[0] if mask.any() else UNSURE


def recoloured(book: Notebook, before: Pixels, after: Pixels) -> dict[Place, str]:
    """The cells whose colour has changed, each with its new one."""
    touched = differ(before, after, brightness=25, channel=60) & ~book.camera.restless
    pairs = (
        (p, colour_at(book, before, p), colour_at(book, after, p))
        for p in book.grid.shares(touched)
    )
    return {
        p: new for p, old, new in pairs if old != new and {old, new}.isdisjoint((BLACK, UNSURE))
    }


async def find_section(book: Notebook, name: str, foot: Rect | None) -> None:
    """Adds the cells that answer as its points lie now."""
    camera, t, found = book.camera, book.trials, book.elements[name]
    before = camera.shot()
    await t.occupy(name)
    await asyncio.sleep(camera.lag)
    after = camera.shot()
    await t.vacate(name)
    await asyncio.sleep(camera.lag)
    if foot:
        part(after, foot)[:] = part(before, foot)
    cells = await aside(lambda: recoloured(book, before, after))
    if not cells:
        return
    colour = Counter(cells.values()).most_common(1)[0][0]
    if colour != "red":
        book.contradict(f"{name} is drawn {colour} when it is occupied, and not red", name)
    # What did not come back is no part of it, such as a point that has been cut through.
    back = await aside(lambda: recoloured(book, after, camera.shot()))
    own = [p for p, new in cells.items() if new == colour and (p in back or not back)]
    found.cells = sorted({*found.cells, *own})
    book.saw(name, "clear", before)


def choose_spots(book: Notebook) -> None:
    """A section is clicked on plain track, well away from points and signals."""
    station, grid = book.station, book.grid
    others = {p for n in (*station.points, *station.signals) for p in book.elements[n].cells}
    for name in station.sections:
        found = book.elements[name]
        if plain := [place for place in found.cells if place not in others]:
            shapes = {place: ink_of(grid.cell(book.rest, place)).sum(axis=0) > 0 for place in plain}
            middle = np.mean(found.cells, axis=0).tolist()
            best = min(plain, key=lambda p: (not shapes[p].all(), grid.apart(p, middle)))
            found.at = grid.middle(best)
