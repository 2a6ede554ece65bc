import json

import pytest

from bench.base.errors import InputError
from bench.cli.file_check import check_path
from bench.config.kinds import is_yaml, kind_of
from bench.record import reading
from bench.run.scenarios import load_suite

HEAD = "format: 1\nstation: passing_loop\nsteps:\n"
SOUND = f"{HEAD}  - expect V1 plus\n"


def written(path, *steps):
    path.write_text(HEAD + "".join(f"  - {step}\n" for step in steps), "utf-8")
    return path


def test_check_run_and_pytest_take_the_same_files(tmp_path):
    as_json = json.dumps({"format": 1, "station": "passing_loop", "steps": ["expect V1 plus"]})
    indented = "".join(f"  {line}\n" for line in SOUND.splitlines())
    played = {"a.yaml": SOUND, "b.yaml.txt": SOUND, "c.YML": as_json, "d.yml.yml": indented}
    others = {"~$a.yaml": SOUND, "e.txt": SOUND, "notes.yaml": "todo: more\n"}
    for name, text in (played | others).items():
        (tmp_path / name).write_text(text, "utf-16" if name == "b.yaml.txt" else "utf-8")
    files = [str(tmp_path / name) for name in played]
    suite, checked = load_suite([tmp_path]), check_path(str(tmp_path))
    assert [scenario.file for scenario in suite.scenarios] == files
    assert [scenario["file"] for scenario in checked.data["scenarios"]] == files
    assert [p.file for p in suite.warnings] == [str(tmp_path / "notes.yaml")]
    assert checked.problems == list(suite.warnings)
    found = (p for p in sorted(tmp_path.iterdir()) if is_yaml(p) and kind_of(p) == "scenario")
    assert list(map(str, found)) == files
    assert not check_path(files[1]).problems


@pytest.mark.parametrize("text", ["", "format: 1\n", "steps: [wait 1s]\n", "format: 1\nstep: [a]"])
def test_what_may_be_left_of_a_scenario_is_an_error(tmp_path, text):
    written(tmp_path / "a.yaml", "expect V1 plus")
    (tmp_path / "b.yaml").write_text(text, "utf-8")
    assert check_path(str(tmp_path)).errors
    with pytest.raises(InputError, match=r"b\.yaml"):
        load_suite([tmp_path])


@pytest.mark.parametrize("step", ["nonsense", "not: a step"])
def test_reading_stops_after_many_errors(tmp_path, step):
    for name in "ab":
        written(tmp_path / f"{name}.yaml", *[step] * 1000)
    with pytest.raises(InputError, match="stopped reading after 200 errors") as caught:
        load_suite([tmp_path])
    assert len(caught.value.problems) == 202


@pytest.mark.parametrize(
    "steps",
    [["wait 1000h"], ["idle 40h", "watch 40h"], ["repair 2K", "expect V1 plus for 100h"]],
)
def test_a_flicker_has_a_limit(tmp_path, steps):
    with pytest.raises(InputError, match=rf"a\.yaml:{4 + len(steps)}: error: the flicker of V1K"):
        load_suite([written(tmp_path / "a.yaml", "fault V1 flicker", *steps)])


@pytest.mark.parametrize("end", ["repair V1K", "repair V1", "repair all", "normal"])
def test_a_flicker_that_has_ended_has_none(tmp_path, end):
    steps = "fault V1 flicker", "wait 24h", end, "watch 1000h"
    assert load_suite([written(tmp_path / "a.yaml", *steps)]).scenarios


def test_a_line_of_a_record_has_a_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "LONGEST_LINE", 100)
    start = '{"kind":"run","format":1,"plan":[]}\n'
    (tmp_path / "events.jsonl").write_text(start + "x" * 101, "utf-8")
    with pytest.raises(InputError, match=r"events\.jsonl:2: error: this line is longer"):
        reading.Run(tmp_path)
