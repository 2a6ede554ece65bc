"""Paths and file names, as a person reads them."""

from pathlib import Path

import pytest

from tests.reports.runs import Page, command, make_run
from tests.support.stations import altered_loop


def test_the_page_names_a_file_by_no_more_than_it_needs(tmp_path):
    station = altered_loop(tmp_path / "far" / "away")
    (station / "plan.pdf").touch()
    page = Page(make_run(tmp_path / "s", {"a": ["expect V1 minus"]}, station="../far/away"))
    assert "plan.pdf: warning" in page["top"] and " routes.csv " in page["top"]
    assert "0.yaml" in page["f0"]
    assert not {"..", "far", "away", tmp_path.name} & {*(page["top"] + page["f0"]).split("/")}


@pytest.mark.parametrize(
    ("names", "stems"),
    [
        (("S→1", "S>2"), ("S_to_1", "S_to_2")),
        (("Ž-1", "Z-1"), ("u017d-1", "Z-1")),
        (("Př-1", "Ю1"), ("Pr-1", "u042e1")),
    ],
)
def test_a_generated_file_is_not_named_as_another_element_is(tmp_path, names, stems):
    station = altered_loop(tmp_path / "station", ("S-1K", names[0]))
    table = station / "routes.csv"
    table.write_text(table.read_text("utf-8").replace("S-2K", names[1]), "utf-8")
    out = tmp_path / "out"
    assert command("generate", station, "--depth", "table", "--out", out).exit_code == 0
    for name, stem in zip(names, stems, strict=True):
        files = list(Path(out, "routes").glob(f"{stem}-*.yaml"))
        assert files and all(f"{name} " in file.read_text("utf-8").split("\n")[2] for file in files)
