"""Messages as people paste and read them."""

import re
from collections.abc import Sequence

from field_sim.etcs.radio.decoding import Reading, decode
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.versions import VERSIONS


def from_hex(text: str) -> bytes:
    """The bytes in `text`: hex digits, with or without 0x, spaces, colons, commas or dashes."""
    digits = ""
    for word in re.split(r"[\s:,\-\ufeff]+", text):
        word = re.sub(r"^0[xX]", "", word)
        if bad := re.search(r"[^0-9a-fA-F]", word):
            raise RadioError("The hex", f"holds {bad.group()!r}. Use only 0 to 9 and A to F")
        digits += word
    if len(digits) % 2:
        raise RadioError("The hex", f"has {len(digits)} digits. A byte takes two")
    return bytes.fromhex(digits)


def versions_that_read(data: bytes) -> list[str]:
    """The versions in which `data` is a legal message."""
    found = []
    for version in VERSIONS:
        try:
            decode(data, version)
        except RadioError:
            continue
        found.append(version)
    return found


def readable(readings: Sequence[Reading]) -> str:
    """A table of the variables, with a gap before each packet and groups indented."""
    names = ["  " * reading.depth + reading.name for reading in readings]
    raws = [f"{r.raw:#x}" if r.bits > 64 else str(r.raw) for r in readings]
    wide = max(map(len, names))
    digits = min(max(map(len, raws)), 10)
    lines = [f"{'Variable':{wide}}  Bits  {'Raw':>{digits}}  Meaning"]
    for name, raw, reading in zip(names, raws, readings, strict=True):
        if reading.name == "NID_PACKET":
            lines.append("")
        lines.append(
            f"{name:{wide}}  {reading.bits:4}  {raw:>{digits}}  {reading.meaning}".rstrip()
        )
    return "\n".join(lines)
