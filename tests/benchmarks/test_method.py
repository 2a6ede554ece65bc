"""The benchmarks' own tools: their verdicts, the large station, and the baseline."""

import asyncio
from pathlib import Path

import pytest

from bench.base.clock import WallLoop, run_on
from bench.config.station import load_station
from benchmarks.__main__ import GROUPS
from benchmarks.bare import bare_on
from benchmarks.figures import Figure, percentile, show
from benchmarks.loopback import known_unit
from benchmarks.stations import copies_of

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(("value", "holds"), [(9.8, False), (10.05, True), (10.2, False)])
def test_a_figure_holds_only_inside_its_target(capsys, value, holds):
    assert show([Figure("Period", value, 10, "ms", 0.99, 1.01)]) is holds
    assert capsys.readouterr().out.split()[-1] == ("holds" if holds else "MISSED")


def test_the_99th_percentile_of_200_values_is_the_third_largest():
    assert percentile(range(200, 0, -1), 0.99) == 198


def test_copies_of_the_junction_are_a_sound_station_of_that_many_times_the_size(tmp_path):
    one, three = load_station("junction"), load_station(copies_of("junction", 3, tmp_path))
    assert three.warnings == ()
    for part in ("kinds", "routes", "inputs", "outputs"):
        assert len(getattr(three.station, part)) == 3 * len(getattr(one.station, part))


def test_the_bare_client_answers_changed_outputs():
    async def poll(unit):
        async with bare_on(unit, desk=True, answers=True) as module:
            while module.cycles < 30:
                await asyncio.sleep(0.05)

    with known_unit(flips=True) as unit:
        run_on(WallLoop(), poll(unit))
    assert unit.waits


def test_the_manual_names_every_benchmark():
    page = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    assert [name for name in GROUPS if f"`{name}`" not in page] == []
