"""The manual's tables say what the code's do."""

import dataclasses

from bench.base.product import PROBES, STATES
from bench.base.requirements import REQUIREMENTS
from field_sim.practice import Practice


def page(config, name):
    return (config.rootpath / "docs" / name).read_text(encoding="utf-8")


def test_every_requirement_with_its_standing_and_its_sentence(pytestconfig):
    manual = page(pytestconfig, "requirements.md")
    for row in REQUIREMENTS.values():
        own = manual.partition(f"## {row.kind.capitalize()}\n")[2].partition("\n## ")[0]
        assert f"| `{row.name}` | {row.sentence} | {row.standing} |" in own


def test_every_setting_of_practice(pytestconfig):
    manual = page(pytestconfig, "practice.md")
    assert [f.name for f in dataclasses.fields(Practice) if f"| `{f.name}` |" not in manual] == []


def test_every_state_and_probe(pytestconfig):
    manual = page(pytestconfig, "generating.md")
    assert [name for name in (*STATES, *PROBES) if f"`{name}`" not in manual] == []
