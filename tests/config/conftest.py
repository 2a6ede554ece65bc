import csv

import pytest

from bench.base.bundled import STATIONS
from bench.config.station import load_station
from tests.support.loop_tables import WIRES


@pytest.fixture
def load(tmp_path):
    """The loop's station.yaml with these files, each a workbook, rows, or bytes."""

    def load(files, tables=""):
        text = (STATIONS / "passing_loop" / "station.yaml").read_text("utf-8")
        (tmp_path / "station.yaml").write_text(f"{text}\n{tables}\n", "utf-8")
        if not isinstance(files, dict):
            files = {
                "io_map.csv": WIRES,
                "routes.csv" if isinstance(files, list) else "routes.xlsx": files,
            }
        for name, content in files.items():
            if isinstance(content, list):
                with (tmp_path / name).open("w", encoding="utf-8", newline="") as file:
                    csv.writer(file).writerows(content)
            elif isinstance(content, bytes):
                (tmp_path / name).write_bytes(content)
            else:
                content.save(tmp_path / name)
        return load_station(tmp_path)

    return load
