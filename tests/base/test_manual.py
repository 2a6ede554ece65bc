"""The manual's tables say what the code's do: nothing is missing, and nothing is made up."""

import dataclasses
import re
from pathlib import Path

import pytest

from bench.base.product import PROBES, STATES
from bench.base.requirements import REQUIREMENTS
from bench.config.rbc import RbcSettings
from bench.config.rig import TopLevel
from bench.config.sheets.account import Layout
from bench.config.station import load_station, schema
from bench.links.cassettes.settings import CanSettings
from bench.links.simcan.settings import DialectSettings, SimcanSettings
from bench.links.stepped.settings import SteppedSettings
from bench.operators.base import DeskSettings
from bench.operators.prompt import PromptSettings
from bench.operators.vnc_desk import VncSettings
from bench.steps import CONDITIONS, VERBS, StepError, next_words, parse_step
from bench.steps.actions import FAULTS, REPAIRS
from field_sim.elements import _CLASSES
from field_sim.elements.contact import Contact
from field_sim.practice import COMMANDS, SHOWS, Practice
from field_sim.relays import RELAYS

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")}
MANUAL = "\n".join(PAGES.values())
CODE = r"`([^`\n]+)`"


def section(place):
    """The text under `page.md#Heading` as far as the next heading, or a whole page."""
    name, _, heading = place.partition("#")
    if not heading:
        return PAGES[name]
    (text,) = re.findall(rf"^#+ {re.escape(heading)}\n(.*?)(?=^#|\Z)", PAGES[name], re.M | re.S)
    return text


def rows(place):
    return [line[2:-2].split(" | ") for line in section(place).splitlines() if line[:3] == "| `"]


def terms(*places):
    """The code that opens each row of a table, or each item of a list: what is being defined."""
    text = "\n".join(map(section, places))
    heads = re.findall(r"^[-|] ((?:\**`[^`\n]+`\**(?:, )?)+)", text, re.M)
    return [term for head in heads for term in re.findall(CODE, head)]


def words(index, *places):
    return {term.split()[index] for term in terms(*places)}


def keys(model):
    return {field.alias or name for name, field in model.model_fields.items()}


@pytest.fixture(scope="module")
def stations():
    folders = ("io_maps/passing_loop", "io_maps/junction", "tests/data/works")
    return [load_station(ROOT / folder).station for folder in folders]


def test_every_requirement_with_its_standing_and_its_sentence():
    listed = [
        (kind, *row)
        for kind in ("safety", "function", "indication")
        for row in rows(f"requirements.md#{kind.capitalize()}")
    ]
    own = [(r.kind, f"`{r.name}`", r.sentence, r.standing) for r in REQUIREMENTS.values()]
    assert sorted(listed) == sorted(own)


def test_every_setting_of_practice_with_its_default():
    stated = {key.strip("`"): default.strip("`") for key, _, default in rows("practice.md")}
    assert set(stated) == {f.name for f in dataclasses.fields(Practice)}
    assert set(stated) == keys(schema.PracticeEntry)
    assert [stated.pop(key) for key in ("commands", "shows", "alarms")] == ["all", "all", "{}"]
    assert (Practice().commands, Practice().shows, Practice().alarms) == (None, SHOWS, {})
    read = schema.PracticeEntry.model_validate(stated)
    assert {k: getattr(read, k) for k in stated} == {k: getattr(Practice(), k) for k in stated}


def test_the_commands_and_the_screen_that_practice_can_name():
    meaning = {key.strip("`"): text for key, text, _ in rows("practice.md")}
    assert re.findall(r"\b[A-Z]+\b[+-]?", meaning["commands"]) == list(COMMANDS)
    assert re.findall(CODE, meaning["shows"]) == [*SHOWS, "[]"]


@pytest.mark.parametrize(
    ("place", "model"),
    [
        ("stations.md#station.yaml", schema.Head),
        ("stations.md#Sections", schema.SectionEntry),
        ("stations.md#Points", schema.PointEntry),
        ("stations.md#Derailers", schema.DerailerEntry),
        ("stations.md#Diamonds", schema.DiamondEntry),
        ("stations.md#Signals", schema.SignalEntry),
        ("stations.md#Crossings", schema.CrossingEntry),
        ("stations.md#Key locks", schema.KeyLockEntry),
        ("stations.md#Panels", schema.PanelEntry),
        ("stations.md#Profiles", schema.ProfilesEntry),
        ("lines.md", schema.LineEntry),
        ("simcan.md#Settings", SimcanSettings),
        ("simcan.md#The dialect", DialectSettings),
        ("can.md#The rig file", CanSettings),
        ("stepped.md#The stepped link", SteppedSettings),
    ],
)
def test_every_key_of_a_station_and_of_a_link(place, model):
    assert set(terms(place)) == keys(model)


@pytest.mark.parametrize(
    ("place", "block", "model"),
    [("files.md", "tables", Layout), ("signals.md", "aspects", schema.AspectsEntry)],
)
def test_every_key_of_a_block_that_is_shown_whole(place, block, model):
    example = re.search(rf"^{block}:\n(.*?)```", section(place), re.M | re.S)[1]
    assert set(re.findall(r"^  (\w+):", example, re.M)) == keys(model)


@pytest.mark.parametrize(
    ("place", "own"),
    [
        ("runs.md#The rig file", {"link", "operator", "rbc", *keys(TopLevel), *keys(DeskSettings)}),
        ("desk.md#Connecting", keys(VncSettings)),
        ("etcs-rbc.md#An outside RBC", keys(RbcSettings)),
    ],
)
def test_every_other_key_of_a_rig(place, own):
    """A key may be explained in a sentence, or by an example."""
    examples = " ".join(re.findall(r"```yaml\n(.*?)```", PAGES[place.split("#")[0]], re.S))
    named = {*re.findall(r"[`.](\w+)`", section(place)), *re.findall(r"(\w+):", examples)}
    assert own - named == set()
    assert {term.removeprefix("operator.") for term in terms(place)} - own == set()


def test_every_key_for_a_person():
    page = section("person.md")
    stated = set(re.findall(r"(\w+):", " ".join(re.findall(r"\{kind: prompt(.*?)\}", page))))
    assert stated <= keys(PromptSettings)
    assert [key for key in keys(PromptSettings) - stated if f"`{key}" not in page] == []


def test_every_relay_with_its_direction_and_its_standing():
    outputs = section("stations.md#Relays").partition("| Output |")[2]
    listed = {
        (name, "output" if f"| {names} |" in outputs else "input", standing)
        for names, _, standing in rows("stations.md#Relays")
        for name in re.findall(CODE, names)
    }
    own = (item for table in RELAYS.values() for item in table.items())
    assert listed == {(name, relay.direction, relay.standing) for name, relay in own}


STEPS = [f"scenarios.md#{part}" for part in ("Actions", "Expectations", "Saying what a step tests")]


def test_every_verb_and_condition():
    assert words(0, *STEPS) == set(VERBS)
    assert {*CONDITIONS, "accepted", "refused"} <= words(1, "scenarios.md#Expectations")


def is_a_step(text, station):
    try:
        parse_step(text, station)
    except StepError:
        return False
    return True


@pytest.mark.parametrize(
    ("start", "places"),
    [
        ("", STEPS),
        ("", ["trains.md#Orders"]),
        ("", ["can.md#Faults"]),
        ("expect train 1 ", ["trains.md#Expectations"]),
        ("fault train 1 ", ["trains.md#Faults"]),
    ],
)
def test_each_listed_step_is_one(stations, start, places):
    listed = [start + term for term in terms(*places)]
    assert listed
    assert [text for text in listed if not any(is_a_step(text, s) for s in stations)] == []


@pytest.mark.parametrize(
    ("start", "place"),
    [
        ("expect train 1", "trains.md#Expectations"),
        ("expect mishap", "trains.md#Mishaps"),
        ("fault train 1", "trains.md#Faults"),
    ],
)
def test_every_word_that_is_listed_by_itself(stations, start, place):
    assert words(0, place) == set(next_words(start, stations[0]))


@pytest.mark.parametrize(
    ("start", "pattern", "pages"),
    [
        ("train 1", r"`train 1 ([a-z-]+)|^\| `([a-z-]+)` \|", ["trains.md"]),
        ("fault cassette SK.J", r"`fault cassette \S+ ([a-z-]+)", ["can.md"]),
        ("radio", r"`radio ([a-z]+)", PAGES),
    ],
)
def test_every_word_that_follows(stations, start, pattern, pages):
    found = re.finditer(pattern, "\n".join(PAGES[name] for name in pages), re.M)
    assert {match[match.lastindex] for match in found} == set(next_words(start, stations[0]))


def test_every_condition_of_etcs(stations):
    listed = words(0, "etcs-trains.md#Expectations") - {"expect"}
    listed |= set(re.findall(r"expect etcs \d+ ([a-z]+)", MANUAL))
    assert listed == set(next_words("expect etcs 1", stations[0]))


def test_everything_else_that_can_be_broken_or_repaired():
    steps = [f"fault {word}" for word in FAULTS] + [f"repair {word}" for word in REPAIRS]
    assert [step for step in steps if f"`{step}" not in MANUAL] == []


FAULTS_UNDER = {
    "Points and derailers": ("point", "derailer"),
    "Signals": ("signal",),
    "Sections": ("parallel", "series", "axle-counter", "none", "diamond"),
    "Level crossings": ("crossing",),
    "Key locks": ("key-lock",),
    "Local control panels": ("panel",),
}


def test_every_fault_of_the_field():
    assert {kind for kinds in FAULTS_UNDER.values() for kind in kinds} == set(_CLASSES)
    assert words(0, "field.md#Wires") == set(Contact.FAULTS)
    for heading, kinds in FAULTS_UNDER.items():
        own = {fault for kind in kinds for fault in _CLASSES[kind].FAULTS}
        # The table of aspects has rows too, but of speeds.
        speeds = {row[0].strip("`") for row in rows("field.md#Signals")}
        assert words(0, f"field.md#{heading}") - speeds == own, heading


def test_every_state_and_probe():
    assert [name for name in (*STATES, *PROBES) if f"`{name}`" not in PAGES["generating.md"]] == []
