"""All that the parts of a protocol are written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from bench.base.language import _, speech
from bench.record.reading import Run
from bench.record.results import Event
from bench.reports import words
from bench.reports.attempts import History
from bench.reports.caveats import Caveats
from bench.reports.facts import Files
from bench.reports.protocol.blocks import Block
from bench.reports.protocol.gathering import Gathering
from bench.reports.summary import Summary
from bench.suites.coverage import StationCoverage
from field_sim.layout import Station

_IN_THE_FOOTER = 40


@dataclass(frozen=True)
class Subject:
    run: Run
    summary: Summary
    history: History
    stations: Mapping[str, Station]
    coverage: Sequence[StationCoverage]
    caveats: Caveats
    files: Files
    desks: Mapping[str, Event]
    gathered: Gathering

    @property
    def names(self) -> str:
        return ", ".join(self.run.stations) or _("no station")

    @property
    def verdict(self) -> str:
        return words.verdict_word(self.summary.verdict).upper()

    @property
    def verdict_lines(self) -> list[str]:
        counts = self.summary.counts
        more = words.qualifications(self.run, self.history)
        return [words.counts_text(counts) if counts else _("nothing was run"), *more]

    def title(self, above: str) -> Block:
        return {
            "kind": "title",
            "above": above,
            "text": self.names,
            "verdict": self.verdict,
            "passed": self.summary.verdict == "pass",
            "lines": self.verdict_lines,
        }

    def document(self, blocks: Sequence[Block], *, numbered: bool) -> dict[str, Any]:
        """Each page says what it belongs to, so that none can be passed off alone."""
        own = (text[:_IN_THE_FOOTER] for text in (self.history.details.number, self.names))
        record = _("record {hash}", hash=self.files.record_digest[:16])
        footer = (*own, self.verdict, *self.verdict_lines[1:], record)
        return {
            "title": f"{blocks[0]['above']}: {self.names}",
            "authors": [str(self.run.heading.get("tester") or "k2002-bench")],
            "language": speech().language,
            "footer": " · ".join(" ".join(part.split()) for part in footer if part),
            "numbered": numbered,
            "blocks": blocks,
        }
