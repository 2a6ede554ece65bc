"""Checks the radio codec against a file of reference messages.

    python benchmarks/radio_reference.py tests/data/radio_messages.json

Each message must decode to its listed names, widths and values, and encode to the same bytes.
"""

import json
import sys
from pathlib import Path
from typing import Any

from field_sim.etcs.radio.decoding import decode, explain
from field_sim.etcs.radio.encoding import encode, from_json
from field_sim.etcs.radio.errors import RadioError

# The files use the names of 3.6.0 in every version.
NEWEST = {"V_LOA": "V_EMA", "T_LOA": "T_EMA", "NID_STM": "NID_NTC", "NID_PRVBG": "NID_PRVLRBG"}


def flatten(values: dict[str, Any]) -> list[int]:
    """The numbers of a decoded message, in order."""
    numbers: list[int] = []
    for value in values.values():
        numbers += [n for v in value for n in flatten(v)] if isinstance(value, list) else [value]
    return numbers


def difference(vector: dict[str, Any]) -> str | None:
    """How the codec differs from one reference message, if it does."""
    data, version = bytes.fromhex(vector["hex"]), vector["srs"]
    try:
        fields = [[NEWEST.get(r.name, r.name), r.bits, r.raw] for r in explain(data, version)]
        message = decode(data, version)
        again = encode(from_json(json.dumps(message)), version)
    except RadioError as error:
        return f"refused: {error}"
    if fields != vector["fields"] or flatten(message) != [raw for _, _, raw in vector["fields"]]:
        return f"decodes to {fields}"
    return None if again == data else f"encodes to {again.hex()}"


def main(path: Path) -> int:
    vectors = json.loads(path.read_text(encoding="utf-8"))["vectors"]
    wrong = {vector["id"]: found for vector in vectors if (found := difference(vector))}
    for name, found in wrong.items():
        print(f"{name}: {found}")
    print(f"{len(vectors) - len(wrong)} of {len(vectors)} messages agree")
    return 1 if wrong or not vectors else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
