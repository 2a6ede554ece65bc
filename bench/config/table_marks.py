"""Lifts footnote marks off a table's cells. A footnote may change what its entry means."""

from collections.abc import Collection, Mapping, Sequence

from bench.config.sheets.account import Account, as_remark
from bench.config.sheets.block import Block
from bench.config.sheets.footnotes import MAY_HAVE_ONE, Footnote, without_marks
from bench.config.sheets.headers import NOTE

_REMEDY = (
    "The entry is read as if it had no mark. If that is right, put the footnote's first words "
    "under `remarks` in station.yaml; `k2002-bench check` prints the lines."
)


def lift_marks(
    blocks: Sequence[Block], units: Collection[str], notes: Mapping[str, Sequence[Footnote]]
) -> None:
    """Of one sheet's blocks. The rows of the footnotes themselves are taken out."""
    for block in blocks:
        rows = (*block.headings, *(row for _, row in (*block.before, *block.rows)))
        if any(MAY_HAVE_ONE.search("".join(row)) for row in rows):
            _lift(block, units, notes)
    used = (note for block in blocks for mark in block.marked for note in notes.get(mark, ()))
    lines = {note.line for note in used if note.sheet is blocks[0].sheet and note.is_row}
    for block in blocks if lines else ():
        block.rows = [(line, row) for line, row in block.rows if line not in lines]
        block.before = [(line, row) for line, row in block.before if line not in lines]


def _lift(block: Block, units: Collection[str], notes: Mapping[str, Sequence[Footnote]]) -> None:
    routes = {block.cell(row, "route") for _, row in block.rows}
    # `S-1*` beside `S-1` is the name of a second route.
    names = {*units, *(n for n in routes if n != (bare := without_marks(n)[0]) and bare in routes)}
    items = {*units, *(without_marks(name)[0] for name in routes if name)}
    prose = {n.line for each in notes.values() for n in each if n.sheet is block.sheet and n.is_row}

    texts = {note.text for each in notes.values() for note in each}

    def plain(line: int, cell: str, *, read: bool) -> str:
        if not MAY_HAVE_ONE.search(cell) or (not read and cell in texts):
            return cell
        rest, marks = without_marks(cell, names)
        # With no footnote, a star may be part of a name, and `mm²` in a remark is no mark.
        sure = [m for m in marks if m in notes or (read and rest != cell and "*" not in m)]
        for mark in sure:
            block.marked.setdefault(mark, (line, cell))
        return rest if read and sure == marks else cell

    reads = [
        column not in (None, NOTE) or without_marks("".join(heading[-1:]))[0] in items
        for column, heading in zip(block.columns, block.headings, strict=True)
    ]
    for place, heading in enumerate(block.headings):
        block.headings[place] = tuple(plain(block.line, h, read=reads[place]) for h in heading)
        if place in block.items:
            block.items[place] = block.headings[place][-1]
    for line, row in block.before:
        for cell in row if line not in prose else ():
            plain(line, cell, read=False)
    for index, (line, row) in enumerate(block.rows):
        if line not in prose and MAY_HAVE_ONE.search("".join(row)):
            block.rows[index] = (
                line,
                [plain(line, cell, read=any(reads[at : at + 1])) for at, cell in enumerate(row)],
            )


def account_for_marks(
    block: Block, account: Account, notes: Mapping[str, Sequence[Footnote]]
) -> None:
    """Each rules out a pass, until the station says that it is a remark."""
    for mark, (line, cell) in block.marked.items():
        every = notes.get(mark, ())
        own = [note for note in every if note.sheet.name == block.sheet.name] or every
        for sheet, at, text, _ in own or [Footnote(block.sheet, line, cell, False)]:
            said = f"the footnote '{text[:160]}'" if own else f"the footnote to '{cell[:40]}'"
            if account.layout.is_remark(text):
                account.note_at(sheet, at, f"{said} is a remark, as the station says")
                continue
            message = f"{said} is not {'read' if own else 'found'}"
            doubt = f"it may change what '{cell[:40]}' means"
            account.leave_at(sheet, at, message, (), as_remark(text), doubt=doubt, remedy=_REMEDY)
