"""`--since`: the tests of what an alteration can have touched."""

import shutil
from dataclasses import replace
from hashlib import sha256

from bench.suites.generate.alteration import alteration
from tests.support.playing import bench, station

JUNCTION = station("junction").station


def test_a_changed_row_and_what_shares_an_element_with_it():
    row = replace(JUNCTION.routes["Se2-6K"], requires={}, key_locks=())
    found = alteration(replace(JUNCTION, routes={**JUNCTION.routes, "Se2-6K": row}), JUNCTION)
    assert found.routes == {"Se2-6K"}
    assert {"Se3-6K", "2S-4K"} <= found.near < set(JUNCTION.routes) - {"Se2-6K"}


def test_a_changed_wire_changes_every_route_that_reads_it():
    loop = station("passing_loop").station
    wires = tuple(replace(w, number=99) if w.name == "2K.J" else w for w in loop.wires)
    changed = {"S-2K", "L-2K", "Se1-2K", "Se2-2K", "S2-LK2", "L2-TS"}  # The last two: approach.
    assert alteration(replace(loop, wires=wires), loop).routes == changed


def test_the_report_names_both_tables(tmp_path):
    new = station("passing_loop").folder
    old = shutil.copytree(new, tmp_path / "old")
    rows = (old / "routes.csv").read_bytes().splitlines(keepends=True)
    (old / "routes.csv").write_bytes(b"".join(r for r in rows if not r.startswith(b"Se2-2K")))
    assert "changed: Se2-2K." in bench("generate", new, "--since", old, "--out", tmp_path).stdout
    options = ("--tag", "Se2-2K", "--unit-station", old, "--out", tmp_path / "run", "-x")
    assert bench("run", tmp_path / "routes", *options).returncode == 1
    page = (tmp_path / "run" / "report.html").read_text(encoding="utf-8")
    assert all(sha256((f / "routes.csv").read_bytes()).hexdigest() in page for f in (old, new))
