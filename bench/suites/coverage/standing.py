"""A station's coverage, as the reports give it."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from bench.base.language import said
from bench.suites.coverage.cells import Cell, Probe
from field_sim.layout import Station

Result = Literal["passed", "failed", "unchecked"]
_RESULTS: tuple[Result, ...] = ("passed", "failed", "unchecked")
_NAMED = 8


class Evidence(NamedTuple):
    scenario: int
    step: int


class Standing(NamedTuple):
    result: Result = "unchecked"
    evidence: Sequence[Evidence] = ()
    """The steps that passed or failed it, in at most ten scenarios."""
    why: str = ""
    """Of one that is unchecked: the reason, if it is not just that no step tried it."""


def _joined(standings: Sequence[Standing]) -> Standing:
    """Failed if any is, and else passed if any is."""
    ranked = (s for result in ("failed", "passed") for s in standings if s.result == result)
    return next(ranked, Standing())


def counted(standings: Iterable[Standing]) -> dict[Result, int]:
    counts = Counter(standing.result for standing in standings)
    return {result: counts[result] for result in _RESULTS}


@dataclass(frozen=True)
class StationCoverage:
    station: Station
    cells: Mapping[Cell, Standing]
    wires: Mapping[str, Standing]
    probes: Mapping[Probe, Standing]
    unhindered: Mapping[Cell, Standing]
    """Function, not safety: each route has cleared despite all that its row leaves out."""

    @cached_property
    def states(self) -> dict[tuple[str, str], Standing]:
        """Each route in each state."""
        probes: dict[tuple[str, str], list[Standing]] = {}
        for probe, standing in self.probes.items():
            probes.setdefault(probe[:2], []).append(standing)
        return {state: _joined(standings) for state, standings in probes.items()}

    def parts(self) -> dict[str, Mapping[Any, Standing]]:
        return {
            said("entries of the locking table"): self.cells,
            "wires": self.wires,
            said("states of routes"): self.states,
            "probes": self.probes,
        }

    @property
    def left(self) -> list[Cell]:
        """The entries that a test could have checked, and none did."""
        return [c for c, each in self.cells.items() if each.result == "unchecked" and not each.why]

    @property
    def failed(self) -> list[str]:
        cells = (f"{c.route} {c.column} {c.entry}" for c in _failed(self.cells))
        return [*cells, *_failed(self.wires)]

    def lines(self) -> Iterator[str]:
        """For the terminal, and the report's first page."""
        name = self.station.name
        parts = {what: counted(each.values()) for what, each in self.parts().items() if each}
        told = [said(f"{n['passed']} of {sum(n.values())} {what}") for what, n in parts.items()]
        yield said(f"Checked and passed in {name}: {', '.join(told) or 'nothing'}.")
        for result in ("failed", "unchecked"):
            told = [said(f"{n[result]} of the {what}") for what, n in parts.items() if n[result]]
            if result == "unchecked" and (limits := sum(bool(s.why) for s in self.cells.values())):
                told[0] += said(f" (no safety test can check {limits} of them)")
            if told:
                yield f"{result.capitalize()} in {name}: {', '.join(told)}."
        if failed := self.failed:
            more = said(f", and {len(failed) - _NAMED} more") if failed[_NAMED:] else ""
            yield f"Failed entries: {', '.join(failed[:_NAMED])}{more}."

    def as_json(self) -> dict[str, Any]:
        def rows(standings: Mapping[Any, Standing], *names: str) -> list[dict[str, Any]]:
            return [
                {
                    **dict(zip(names, key if names[1:] else [key], strict=True)),
                    "result": standing.result,
                    **({"evidence": standing.evidence} if standing.evidence else {}),
                    **({"why": standing.why} if standing.why else {}),
                }
                for key, standing in standings.items()
            ]

        parts: dict[str, tuple[Mapping[Any, Standing], tuple[str, ...]]] = {
            "entries": (self.cells, Cell._fields),
            "wires": (self.wires, ("wire",)),
            "states": (self.states, Probe._fields[:2]),
            "probes": (self.probes, Probe._fields),
        }
        return {
            "station": self.station.name,
            "counts": {name: counted(each.values()) for name, (each, _) in parts.items()},
            **{name: rows(each, *fields) for name, (each, fields) in parts.items()},
        }


def _failed(standings: Mapping[Any, Standing]) -> list[Any]:
    return [key for key, standing in standings.items() if standing.result == "failed"]
