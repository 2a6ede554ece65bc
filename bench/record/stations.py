"""A station in the record, so that reports need none of the files that a run was made from."""

import hashlib
import json
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from field_sim.layout import Station


@cache
def _adapter() -> TypeAdapter[Station]:
    return TypeAdapter(Station)


def station_to_json(station: Station) -> dict[str, Any]:
    data: dict[str, Any] = _adapter().dump_python(station, mode="json", warnings=False)
    for signal in data["signals"].values():
        signal["lamps"].sort()
    return data


def station_from_json(data: dict[str, Any]) -> Station:
    return _adapter().validate_python(data)


def station_hash(station: Station) -> str:
    """Of all that the bench has read of it, however its files were saved.

    Defaults are left out, so that it stays the same when the bench gains a setting.
    """
    data = _adapter().dump_python(station, mode="json", warnings=False, exclude_defaults=True)
    for signal in data.get("signals", {}).values():
        signal.get("lamps", []).sort()
    return hashlib.sha256(json.dumps(data, sort_keys=True).encode()).hexdigest()[:16]
