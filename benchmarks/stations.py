"""A large station, made of copies of a small one."""

import csv
import re
from pathlib import Path
from typing import Any

import yaml

from bench.config.station import load_station


def copies_of(name: str, count: int, folder: Path) -> Path:
    """Write one station with `count` copies of a bundled one's track, wires and routes."""
    source = load_station(name)
    station = source.station
    names = {*station.kinds, *station.routes, *(wire.unit for wire in station.wires)}
    longest_first = sorted(map(re.escape, names), key=len, reverse=True)
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(longest_first)})(?!\w)")

    def renamed(value: Any, copy: int) -> Any:
        if isinstance(value, dict):
            return {renamed(k, copy): renamed(v, copy) for k, v in value.items()}
        if isinstance(value, list):
            return [renamed(item, copy) for item in value]
        return pattern.sub(rf"\g<0>_{copy}", value) if isinstance(value, str) else value

    folder.mkdir(exist_ok=True)
    data = yaml.safe_load((source.folder / "station.yaml").read_text(encoding="utf-8"))
    data.pop("profiles", None)
    for key, block in data.items():
        if isinstance(block, dict):
            data[key] = {k: v for n in range(count) for k, v in renamed(block, n).items()}
        elif isinstance(block, list):
            data[key] = [item for n in range(count) for item in renamed(block, n)]
    (folder / "station.yaml").write_text(yaml.safe_dump(data, sort_keys=False), encoding="utf-8")

    highest = {"input": max(station.inputs), "output": max(station.outputs)}
    for table in ("io_map.csv", "routes.csv"):
        with (source.folder / table).open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        with (folder / table).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(rows[0]))
            writer.writeheader()
            for copy in range(count):
                for row in renamed(rows, copy):
                    if "number" in row:
                        row["number"] = int(row["number"]) + copy * highest[row["direction"]]
                    writer.writerow(row)
    return folder
