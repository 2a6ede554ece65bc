"""A campaign's matrix, for the page and as CSV."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import islice

from bench.base.csv_text import BOM, csv_lines
from bench.base.verdicts import Verdict
from bench.reports.page.rendering import macro
from bench.reports.scenarios import DAMAGE, Played
from bench.reports.spool import Spool
from bench.suites.campaign import matrix
from bench.suites.campaign.situations import STATES


class Campaign:
    KINDS = matrix.KINDS

    def __init__(self, spool: Callable[[], Spool]) -> None:
        self.rows, self.hazards, self._csv = spool(), spool(), spool()
        self.states = dict.fromkeys(STATES, False)
        """Whether each has a case."""
        self.grid: dict[str, dict[str, list[tuple[int, str, Verdict, bool]]]] = defaultdict(dict)
        """By fault and state, each case's index, route, verdict, and whether a hazard arose."""
        self.verdicts = Counter[Verdict]()
        self.shared = False
        """Whether any cases ran side by side."""

    def add(self, played: Played) -> None:
        result = played.result
        try:
            rows = matrix.rows_of(played.events)
        except DAMAGE:
            damaged = (result.name, "", "", "", "its record is damaged")
            rows = [matrix.Row(result.index, *damaged, None, (), None, "error", (), ())]
        self.shared |= len(rows) > 1
        for row in rows:
            self._add_row(row)

    def _add_row(self, row: matrix.Row) -> None:
        self.verdicts[row.verdict] += 1
        self.states[row.state] = True
        case = (row.index, row.route, row.verdict, bool(row.hazards))
        self.grid[row.fault].setdefault(row.state, []).append(case)
        self._csv.add("".join(csv_lines(islice(matrix.table([row]), 1, None))))
        self.rows.add(macro("cases.html", "case")(row, self.rows.count))
        if row.hazards:
            self.hazards.add(macro("cases.html", "hazard")(row))

    def csv(self) -> Iterator[str]:
        yield BOM
        yield from csv_lines(matrix.table([]))
        yield from self._csv
