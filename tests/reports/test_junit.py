"""junit.xml keeps to what Jenkins's schema (junit-10.xsd of its xUnit plug-in) allows."""

import re
from xml.etree import ElementTree

from click.testing import CliRunner

from bench.cli.main import cli
from tests.support.playing import write_scenario

TOTALS = {"name", "tests", "failures", "errors", "time"}
RULES = {
    # The attributes that it must have, those that it may have, and its children.
    "testsuites": (set(), TOTALS, {"testsuite"}),
    "testsuite": (TOTALS - {"time"}, {"time", "skipped"}, {"properties", "testcase"}),
    "properties": (set(), set(), {"property"}),
    "property": ({"name", "value"}, set(), set()),
    "testcase": ({"name"}, {"classname", "time"}, {"failure", "error", "skipped"}),
    **dict.fromkeys(("failure", "error", "skipped"), (set(), {"type", "message"}, set())),
}


def test_the_schema_holds_and_scenarios_of_one_name_stay_apart(tmp_path):
    names = ["same", "same", "same (2)", "same"]
    steps = ["expect V1 plus", "expect V1 minus within 1s", "expect V1 plus", "expect V1 plus"]
    for number, (name, step) in enumerate(zip(names, steps, strict=True)):
        file = write_scenario(tmp_path / "s" / f"{number}.yaml", step, name=name)
        file.write_text(file.read_text() + "tags: [chosen]\n" * (number < 3))
    CliRunner().invoke(cli, ["run", str(tmp_path / "s"), "--tag=chosen", f"--out={tmp_path}/run"])
    root = ElementTree.parse(tmp_path / "run" / "junit.xml").getroot()
    for element in root.iter():
        required, optional, children = RULES[element.tag]
        assert required <= element.attrib.keys() <= required | optional
        assert {child.tag for child in element} <= children
        assert re.fullmatch(r"\d+(\.\d{0,3})?", element.get("time", "0"))
    assert [(case.get("name"), [c.tag for c in case]) for case in root.iter("testcase")] == [
        ("same", []),
        ("same (2)", ["failure"]),
        ("same (2) (2)", []),
        ("same (3)", ["skipped"]),
    ]
    assert (root[0].get("tests"), root[0].get("skipped")) == ("4", "1")
