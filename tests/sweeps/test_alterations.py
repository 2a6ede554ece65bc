"""The suite of `--since` against every table mutant of the row that has changed."""

from dataclasses import replace

import pytest

from bench.suites.generate.table import Table
from bench.suites.mutate.of_routes import route_mutants
from tests.support.playing import station
from tests.support.suites import dangers, on_new_units, suite

ROWS = [
    *(("passing_loop", name) for name in ("S-1K", "L2-TS", "Se2-2K")),
    *(("junction", name) for name in ("B1L-3K", "Se2-6K")),
]


@pytest.mark.parametrize(("where", "name"), ROWS)
def test_each_mutant_of_a_changed_row_is_caught(where, name):
    source = station(where)
    new = source.station
    old = replace(new, routes={**new.routes, name: replace(new.routes[name], speed=1)})
    scenarios = sorted(suite(source, since=old), key=lambda scenario: name not in scenario.tags)
    own = [m for m in route_mutants(Table(new), 0) if m.text.startswith(name) and not m.same]

    def is_caught(mutant):
        results = on_new_units(scenarios, unit_station=mutant.station())
        return any(dangers(results)) if mutant.unsafe else any(r.verdict == "fail" for r in results)

    assert len(own) > 10
    assert [mutant.text for mutant in own if not is_caught(mutant)] == []
