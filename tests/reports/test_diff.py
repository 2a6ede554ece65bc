"""`diff`, on a run and altered copies of it."""

import json

import pytest

from tests.reports.runs import (
    HOSTILE,
    ROUTE,
    SPELLED_OUT,
    THROW,
    command,
    events_in,
    first,
    make_run,
    rebuilt,
)


def with_time(failed_run, folder, earliest, latest):
    events = events_in(failed_run)
    first(events, "result", index=1)["measured"] = {"earliest": earliest, "latest": latest}
    return rebuilt(folder, events)


def test_a_run_does_not_differ_from_itself(failed_run):
    result = command("diff", failed_run, failed_run / "events.jsonl")
    assert (result.exit_code, result.output) == (
        0,
        "0 changed, 3 the same; the run is FAIL in both.\n",
    )


def test_new_failures_come_first_and_a_missing_scenario_is_a_change(failed_run, tmp_path):
    sound = make_run(tmp_path, {"Only here": THROW, "S drops": ROUTE, "V1 throws": THROW})
    result = command("diff", sound, failed_run)
    lines = result.output.splitlines()
    assert result.exit_code == 1
    assert "defects: none -> signal-stays-clear" in lines
    assert [line for line in lines if "(Passing loop" in line] == [
        "PASS -> FAIL  S drops  (Passing loop)",
        "PASS -> ABSENT  Only here  (Passing loop)",
        f"ABSENT -> PASS  {SPELLED_OUT}  (Passing loop)",
    ]
    assert lines[-1] == "3 changed, 1 the same; the run went from PASS to FAIL."
    changes = json.loads(command("diff", sound, failed_run, "--json").output)["changes"]
    assert [(c["name"], c["before"], c["after"]) for c in changes][2] == (HOSTILE, None, "pass")


@pytest.mark.parametrize(
    ("after", "said"),
    [
        ((4.1, 4.3), ""),
        ((4.2, 4.4), ""),
        ((4.5, 4.7), "4.00 to 4.20 s -> 4.50 to 4.70 s, slower by at least 0.300 s"),
        ((3.7, 3.9), "4.00 to 4.20 s -> 3.70 to 3.90 s, faster by at least 0.100 s"),
    ],
)
def test_a_time_has_changed_only_if_its_brackets_lie_apart(failed_run, tmp_path, after, said):
    before = with_time(failed_run, tmp_path / "a", 4.0, 4.2)
    result = command("diff", before, with_time(failed_run, tmp_path / "b", *after))
    assert result.exit_code == bool(said)
    assert (f"step 2, expect V1 minus within 6s: {said}" in result.output) == bool(said)


def test_a_pass_with_a_step_taken_out_is_a_change(tmp_path):
    whole = make_run(tmp_path / "a", {"V1 throws": THROW})
    result = command("diff", whole, make_run(tmp_path / "b", {"V1 throws": THROW[:1]}))
    assert "PASS  V1 throws  (Passing loop; its steps were edited)" in result.output


def test_a_folder_that_is_no_run_is_bad_input(failed_run, tmp_path):
    result = command("diff", failed_run, tmp_path)
    assert result.exit_code == 2
    assert "there is no run to read here" in result.output
