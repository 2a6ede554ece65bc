"""The pytest plug-in. Every pytest run loads this module, so it imports nothing until needed."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from bench.pytest_plugin.player import Player
    from bench.pytest_plugin.steps import Steps


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("k2002", "k2002-bench").addoption
    several: dict[str, Any] = {"action": "append", "default": []}
    add("--k2002-rig", **several, metavar="FILE", help="An external unit; one for each worker.")
    add("--k2002-real-time", action="store_true", help="The virtual unit by the wall clock.")
    add("--k2002-link", metavar="simcan|can", help="How to reach the virtual unit.")
    add("--k2002-defect", **several, metavar="NAME", help="Plant a fault in the virtual unit.")
    add("--k2002-unit-station", metavar="DIR", help="Configure the virtual unit from DIR.")
    add("--k2002-out", metavar="DIR", help="The run's folder [reports/<time>].")
    add("--k2002-seed", type=int, default=0, metavar="N", help="For whatever is random [0].")
    add("--k2002-tester", metavar="NAME", help="Who runs the test [the login name].")


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "k2002(station, link='', restart=False): a test of a K-2002 interlocking"
    )


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config: pytest.Config, specs: list[object]) -> None:
    from bench.pytest_plugin.controller import Controller

    config.pluginmanager.register(Controller(config, len(specs)), "k2002-controller")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if not _worth_asking(file_path):
        return None
    from bench.config.kinds import is_yaml, kind_of

    if not is_yaml(file_path) or kind_of(file_path) != "scenario":
        return None
    from bench.pytest_plugin.collecting import ScenarioFile

    catalogue = _player(parent.config).catalogue
    return ScenarioFile.from_parent(parent, path=file_path, catalogue=catalogue)


def pytest_itemcollected(item: pytest.Item) -> None:
    if "k2002" in getattr(item, "fixturenames", ()):
        item.add_marker("k2002")
        _player(item.config).catalogue.items.append(item)


@pytest.fixture
def k2002(request: pytest.FixtureRequest) -> Iterator["Steps | None"]:
    """A unit at normal. Call it with step lines: `k2002("expect V1 plus")`."""
    if request.config.getoption("setuponly", False):
        yield None
        return
    player = _player(request.config)
    try:
        yield player.begin(request.node)
    finally:
        player.end()


def _player(config: pytest.Config) -> "Player":
    from bench.pytest_plugin.player import Player

    player = config.pluginmanager.get_plugin("k2002-player")
    if not isinstance(player, Player):
        player = Player(config)
        config.pluginmanager.register(player, "k2002-player")
    return player


def _worth_asking(path: Path) -> bool:
    """True of every scenario. It only spares other projects our imports; `kind_of` decides."""
    if not re.search(r"\.ya?ml", path.name, re.IGNORECASE):
        return False
    try:
        with path.open("rb") as file:
            start = file.read(1 << 20).replace(b"\0", b"").lower()
    except OSError:
        return False
    return bool(re.search(rb"format\W+\d", start)) or (b"station" in start and b"steps" in start)
