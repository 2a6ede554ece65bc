"""Lines on standard input."""

import json

import pytest
from click.testing import CliRunner

from bench.cli.main import cli


@pytest.fixture
def pipe(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda lines, *options: CliRunner().invoke(
        cli, ["console", "--out", "run", *options], input=lines, catch_exceptions=False
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_lines_as_people_save_them(pipe, tmp_path, encoding):
    lines = "# návěstidlo\r\n\r\n  - operator S-1K SET  # vjezd\r\nexpect S.ŽS 1\r\nstatus PřS\r\n"
    result = pipe(lines.encode(encoding))
    assert result.exit_code == 0, result.output
    assert "PASS  expect S.ŽS 1" in result.stdout and "signal PřS: field" in result.stdout
    steps = json.loads((tmp_path / "run/results.json").read_text("utf-8"))["scenarios"][0]["steps"]
    assert [step["line"] for step in steps] == [3, 4]
    assert (tmp_path / "run/report.html").exists()


def test_every_bad_line_is_named_and_nothing_runs(pipe, tmp_path):
    (tmp_path / "mine.yaml").write_text("my work")
    result = pipe("operator V1 S-\nexpect V11 minus\n\npause\nsave mine\n\x1b[2J\n")
    assert result.exit_code == 2
    errors = result.stderr.splitlines()
    assert [error.split(":")[1] for error in errors] == ["2", "4", "5", "6"]
    assert "Did you mean V1?" in errors[0] and "\\x1b" in errors[3]
    assert [path.name for path in tmp_path.iterdir()] == ["mine.yaml"]


def test_empty_input_is_no_pass(pipe):
    assert pipe("").exit_code == 2


def test_a_failure_ends_the_steps_as_in_a_run(pipe):
    lines = "operator V1 S-\nexpect V1 minus within 10s\noperator V2 S-\nsave kept\nquit\nrubbish"
    result = pipe(lines, "--defect", "throw-ignored")
    assert result.exit_code == 1
    assert "not run: operator V2 S-" in result.stdout
    replay = CliRunner().invoke(cli, ["run", "kept.yaml", "--defect", "throw-ignored"])
    assert replay.exit_code == 1


@pytest.mark.parametrize(("lines", "code"), [("expect accepted", 4), ("train 1 start", 3)])
def test_exit_codes(pipe, lines, code):
    assert pipe(lines).exit_code == code
