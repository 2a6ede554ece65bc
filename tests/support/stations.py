"""A bundled station, changed a little."""

import shutil

from bench.base.bundled import STATIONS


def altered_loop(folder, row=("", ""), more=""):
    """`row` is a text in the locking table and what replaces it; `more` goes into station.yaml."""
    shutil.copytree(STATIONS / "passing_loop", folder, dirs_exist_ok=True)
    table, station = (
        (folder / name).read_text(encoding="utf-8") for name in ("routes.csv", "station.yaml")
    )
    assert row[0] in table
    (folder / "routes.csv").write_text(table.replace(*row), encoding="utf-8")
    (folder / "station.yaml").write_text(f"{station}\n{more}\n", encoding="utf-8")
    return folder
