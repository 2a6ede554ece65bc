"""Reads the text tables of packets and messages into layouts.

    21 Gradient profile        starts a table; in a later version, replaces it
    21 does not exist          takes it out of a version
    A B C                      variables in wire order
    if A = 1 or 2: ...         rows sent only for these latest values of A (or `A != 0`)
    N_ITER changes: ...        a count, then that many groups; `changes` is the list's JSON key
    <link>                     the rows of the part with that name
    other data                 any bits, up to the end of the packet
    packet 0 or 1              a message needs just one of these packets
    optional 4 5               packets that it may hold
    always M_ACK = 0           a header variable with only one legal value

After a colon the rows stand on the same line, or indented below.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from field_sim.etcs.radio.values import Variable


@dataclass(frozen=True, slots=True)
class Slot:
    """One variable. `key` is its JSON key: the name, with _2, _3 if it recurs in one object."""

    name: str
    key: str
    newest_key: str
    variable: Variable


@dataclass(frozen=True, slots=True)
class When:
    """Rows that are sent only if the latest value of `name` is one of `values`."""

    name: str
    values: frozenset[int]
    rows: tuple["Row", ...]


@dataclass(frozen=True, slots=True)
class Repeat:
    """A count, and that many groups of rows."""

    count: Slot
    key: str
    rows: tuple["Row", ...]


@dataclass(frozen=True, slots=True)
class OtherData:
    """The rest of a packet, which ETCS does not interpret."""

    key: str = "other_data"


Row = Slot | When | Repeat | OtherData


@dataclass(slots=True)
class Layout:
    """A packet or a message, header included."""

    number: int
    title: str
    rows: tuple[Row, ...] = ()
    required: list[tuple[int, ...]] = field(default_factory=list)
    optional: set[int] = field(default_factory=set)
    always: dict[str, int] = field(default_factory=dict)

    @property
    def allowed(self) -> set[int]:
        return self.optional.union(*self.required)


def slots(rows: tuple[Row, ...]) -> Iterator[Slot]:
    """Every variable that `rows` can hold."""
    for row in rows:
        if isinstance(row, Slot):
            yield row
        elif not isinstance(row, OtherData):
            yield from slots((row.count, *row.rows) if isinstance(row, Repeat) else row.rows)


#: A line, and the lines under it.
Outline = list[tuple[str, "Outline"]]


def outline(text: str) -> Outline:
    """The lines of `text`, nested by their indentation."""
    levels: list[Outline] = [[]]
    for line in filter(str.strip, text.splitlines()):
        depth = (len(line) - len(line.lstrip())) // 4
        head, _, tail = line.strip().partition(":")
        below: Outline = [(tail.strip(), [])] if tail else []
        levels[depth].append((head, below))
        levels[depth + 1 :] = [below]
    return levels[0]


@dataclass(frozen=True, slots=True)
class TableReader:
    """Reads tables with the variables, parts and names of one version."""

    variables: Mapping[str, Variable]
    parts: Mapping[str, Outline]
    renamed: Mapping[str, str]

    def read(self, header: str, text: str) -> dict[int, Layout]:
        """The tables in `text`, by number."""
        layouts = {}
        for heading, lines in outline(text):
            number, title = heading.split(maxsplit=1)
            layouts[int(number)] = (title, lines)
        return {
            number: self._layout(number, title, [(header, []), *lines])
            for number, (title, lines) in sorted(layouts.items())
            if title != "does not exist"
        }

    def _layout(self, number: int, title: str, lines: Outline) -> Layout:
        layout = Layout(number, title)
        layout.rows = tuple(self._rows(lines, layout, Counter()))
        return layout

    def _rows(self, lines: Outline, layout: Layout, seen: Counter[str]) -> Iterator[Row]:
        for line, below in lines:
            words = line.split()
            numbers = [int(word) for word in re.findall(r"\b\d+\b", line)]
            if line.startswith("<"):
                yield from self._rows(self.parts[line], layout, seen)
            elif words[0] == "if":
                values = frozenset(numbers)
                if words[2] == "!=":
                    values = frozenset(range(1 << self.variables[words[1]].bits)) - values
                yield When(words[1], values, tuple(self._rows(below, layout, seen)))
            elif below:
                count = self._slot(words[0], seen)
                yield Repeat(count, words[1], tuple(self._rows(below, layout, Counter())))
            elif line == "other data":
                yield OtherData()
            elif words[0] == "packet":
                layout.required.append(tuple(numbers))
            elif words[0] == "optional":
                layout.optional.update(numbers)
            elif words[0] == "always":
                layout.always[words[1]] = numbers[0]
            else:
                yield from (self._slot(word, seen) for word in words)

    def _slot(self, newest: str, seen: Counter[str]) -> Slot:
        seen[newest] += 1
        suffix = f"_{seen[newest]}" if seen[newest] > 1 else ""
        name = self.renamed.get(newest, newest)
        return Slot(name, name + suffix, newest + suffix, self.variables[newest])
