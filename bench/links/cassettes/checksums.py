"""The safety code of a frame: a CRC given by its parameters, or the user's own function."""

import importlib
import runpy
from collections.abc import Callable
from pathlib import Path

from bench.base.errors import RigError

Checksum = Callable[[int, bytes, int], int]
"""From the identifier, the covered bytes and the bus (0 is CAN, 1 is CAN\\) to the code."""


def _mirror(value: int, width: int) -> int:
    return int(f"{value:0{width}b}"[::-1], 2)


def crc(
    width: int, poly: int, init: int, reflect_in: bool, reflect_out: bool, xor_out: int
) -> Callable[[bytes], int]:
    """A table-driven CRC, with the parameters that CRC catalogues list."""
    # The register is kept mirrored, which makes one table serve every width, below 8 too.
    mirrored = _mirror(poly, width)
    table = []
    for entry in range(256):
        for _ in range(8):
            entry = entry >> 1 ^ (mirrored if entry & 1 else 0)
        table.append(entry)
    start = _mirror(init, width)
    order = bytes(n if reflect_in else _mirror(n, 8) for n in range(256))

    def compute(data: bytes) -> int:
        register = start
        for octet in data.translate(order):
            register = register >> 8 ^ table[(register ^ octet) & 0xFF]
        return (register if reflect_out else _mirror(register, width)) ^ xor_out

    return compute


def plug_in(name: str, folder: Path) -> Checksum:
    """The function `file.py:function` in `folder`, or `module:function`. Raises ValueError."""
    source, _, attribute = name.rpartition(":")
    if not source:
        raise ValueError("write it as file.py:function or module:function")
    try:
        if source.endswith(".py"):
            names = runpy.run_path(str(folder / source))
        else:
            names = vars(importlib.import_module(source))
    except Exception as error:
        raise ValueError(f"{source} cannot be loaded: {type(error).__name__}: {error}") from None
    function = names.get(attribute)
    if not callable(function):
        raise ValueError(f"{source} has no function {attribute}")

    def guarded(identifier: int, data: bytes, bus: int) -> int:
        try:
            code = function(identifier, data, bus)
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise RigError(f"the checksum plug-in {name} failed: {cause}") from None
        if not isinstance(code, int):
            raise RigError(f"the checksum plug-in {name} gave {code!r}, not a whole number")
        return code

    return guarded
