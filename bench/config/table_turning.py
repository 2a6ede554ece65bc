"""A locking table with a column for each route, turned so that it has a row for each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, zip_longest

from bench.config.sheets.headers import NOTE, Columns
from bench.config.sheets.sheet import MOST_COLUMNS, Sheet
from bench.config.sheets.text_table import HEADER_WITHIN

_LABELS_WITHIN = 3
WORD = re.compile("[a-zá-ž]{3}")
"""In a heading or a remark, and not in a name."""
_SHIFTED = "is in a row that is too long: a separator inside a cell may have shifted it"


def label_of(row: Sequence[str], columns: Columns) -> tuple[int, str | None]:
    """The place of the last known heading at the start of a row, and its column."""
    named = [(at, columns.named(cell)) for at, cell in enumerate(row[:_LABELS_WITHIN]) if cell]
    return next(((at, column) for at, column in named[::-1] if column), (0, None))


def _row_of_starts(sheet: Sheet, columns: Columns) -> tuple[int, int] | None:
    """The line that has the routes' signals, and the place of the first. A legend has prose."""
    for line, row in islice(sheet.rows.items(), HEADER_WITHIN):
        at, label = label_of(row, columns)
        places = [place for place, cell in enumerate(row) if cell and place > at]
        if label == "from" and places and not any(WORD.search(row[p]) for p in places[:2]):
            return line, places[0]
    return None


def has_routes_along_top(sheet: Sheet, columns: Columns) -> bool:
    labels = {label_of(row, columns)[1] for row in islice(sheet.rows.values(), HEADER_WITHIN)}
    enough = {"from", "to"} <= labels and len(labels - {None}) >= 4
    return enough and len(sheet.rows) <= MOST_COLUMNS and bool(_row_of_starts(sheet, columns))


@dataclass
class _Column:
    """Of the turned table."""

    heading: list[str]
    cells: list[str]
    lines: list[int] = field(default_factory=list)


def turned(sheet: Sheet, columns: Columns) -> Iterator[Sheet]:
    """The table, whose lines are now the sheet's columns; and its titles and footers, as asides."""
    found = _row_of_starts(sheet, columns)
    assert found
    (signals, start), kept = found, list[_Column]()
    rest = Sheet(sheet.path, sheet.name, sheet.hidden)
    table = replace(sheet, rows={}, spoilt={}, spans={})
    has_names = any(label_of(row, columns)[1] == "route" for row in sheet.rows.values())
    count = sum(map(bool, sheet.rows[signals][start:]))
    for line, row in sheet.rows.items():
        heading = [*row[:start], *[""] * (start - len(row))]
        filled, cells = [cell for cell in row if cell], _spread(sheet, line, start)
        if not (kept or any(heading) or has_names) and len(filled) == count:
            heading[-1] = "route"
        below = sheet.rows.get(line + 1) or sheet.rows.get(line + 2, [])
        is_caption = bool(kept) and not any(cells) and _is_name(_lowest(below[:start]), columns)
        is_caption &= filled[0][0].isalpha() and ":" not in filled[0]
        last = kept[-1] if kept and kept[-1].lines[-1] == line - 1 else None
        of_a_list = last and columns.named(_lowest(last.heading)) in columns.lists
        if last and of_a_list and (heading == last.heading or not any(heading)):
            pairs = zip_longest(last.cells, cells, fillvalue="")
            last.cells = [", ".join(filter(None, dict.fromkeys(pair))) for pair in pairs]
            last.lines.append(line)
        elif (
            is_caption
            or columns.named(_lowest(heading))
            or not _is_remark(filled, heading, begun=bool(kept))
        ):
            kept.append(_Column(heading, cells, [line]))
        else:
            rest.asides.append((line, " ".join(filled)))
            if not kept and any(heading):
                table.title = filled[0]
    rest.asides += _remarks_beside(kept, columns)
    _under_captions(kept, columns)
    table.turned = kept[0].lines[0]
    first = start + 1 - len(kept[0].heading)
    turned_rows = zip_longest(*([*each.heading, *each.cells] for each in kept), fillvalue="")
    table.rows = {line: list(row) for line, row in enumerate(turned_rows, first) if any(row)}
    places = {line: place for place, each in enumerate(kept) for line in each.lines}
    for (line, column), why in sheet.spoilt.items():
        if line in places:
            table.spoilt[column + 1, places[line]] = why
    for line, row in ((line, sheet.rows[line]) for line in places if not sheet.name):
        if len(row) > len(sheet.rows[signals]):
            table.spoilt[max(at for at, c in enumerate(row) if c) + 1, places[line]] = _SHIFTED
    yield from (table, rest)


def _lowest(heading: Sequence[str]) -> str:
    return next(filter(None, heading[::-1]), "")


def _is_name(label: str, columns: Columns) -> bool:
    return label[:1].isalnum() and not (columns.named(label) or WORD.search(label) or ")" in label)


def _is_remark(filled: Sequence[str], heading: Sequence[str], *, begun: bool) -> bool:
    if filled[0].endswith(":") or not (begun or any(heading)):
        return True
    if len(filled) == 1:
        return bool(WORD.search(filled[0].lower() if " " in filled[0] else filled[0]))
    return len(filled) == 2 and filled[0][-1] in "*)⁾"


def _remarks_beside(kept: Sequence[_Column], columns: Columns) -> list[tuple[int, str]]:
    """Takes out what stands under a heading for remarks, among the routes' names."""
    remarks = []
    for place in [at for at, cell in enumerate(kept[0].cells) if columns.named(cell) == NOTE]:
        for each in (each for each in kept if any(each.cells[place : place + 1])):
            remarks.append((each.lines[0], each.cells[place]))
            each.cells[place] = ""
    return remarks


def _spread(sheet: Sheet, line: int, start: int) -> list[str]:
    """A cell that is merged across several routes counts for each."""
    row = list(sheet.rows[line])
    for place, cell in enumerate(sheet.rows[line]):
        if place >= start and (last := sheet.spans.get((line, place))):
            row[place : last + 1] = [cell] * (last + 1 - place)
    return row[start:]


def _under_captions(kept: list[_Column], columns: Columns) -> None:
    """A heading that is alone in its row stands over the rows below that are headed by names."""
    caption, captions = "", []
    for each in kept:
        label = _lowest(each.heading)
        is_name = _is_name(label, columns)
        captions.append(caption * (is_name and sum(map(bool, each.heading)) == 1))
        if not is_name:
            caption = label * (
                columns.named(label) in (None, *columns.lists) and not any(each.cells)
            )
    for each, over in zip(kept, captions, strict=True) if any(captions) else ():
        labels = [*filter(None, (over, *each.heading))]
        each.heading = [*labels, *[""] * (len(each.heading) + 1 - len(labels))]
    if any(captions):
        followed = zip(kept, captions, [*captions[1:], ""], strict=True)
        kept[:] = [each for each, own, next_one in followed if own or not next_one]
