"""The scenarios' records, compressed in blocks that the viewer unpacks when one is opened.

A block is one line of JSON, `{index: [first line, end line, figures, translations]}`, and then
the lines of the record. A long line that the block has had is replaced by that line's number.
"""

import base64
import hashlib
import json
import re
import zlib
from collections.abc import Sequence

from bench.reports.spool import Spool

_BLOCK_BYTES = 1 << 20
_LONG = 1000
_MOST_UNPACKED = 1 << 27
_PACKED = re.compile(rb'<script type="text/plain" id="b\d+">([A-Za-z0-9+/=]*)</script>')


class Packer:
    def __init__(self, spool: Spool) -> None:
        self._spool = spool
        self._start()

    def _start(self) -> None:
        self._contents: dict[int, tuple[int, int, str, dict[str, str]]] = {}
        self._lines: list[bytes] = []
        self._long: dict[bytes, int] = {}
        self._size = 0

    def add(self, index: int, lines: Sequence[bytes], figures: str, words: dict[str, str]) -> int:
        """Returns the number of the block."""
        block, first = self._spool.count, len(self._lines)
        self._lines += lines
        for number in [n for n, line in enumerate(lines, first) if len(line) > _LONG]:
            earlier = self._long.setdefault(self._lines[number], number)
            if earlier != number:
                self._lines[number] = b"%d" % earlier
        self._contents[index] = (first, len(self._lines), figures, words)
        self._size += sum(map(len, self._lines[first:])) + len(figures)
        if self._size > _BLOCK_BYTES:
            self.flush()
        return block

    def flush(self) -> None:
        if self._contents:
            data = b"\n".join([json.dumps(self._contents).encode(), *self._lines])
            text = base64.b64encode(zlib.compress(data, 3)).decode()
            self._spool.add(
                f'<script type="text/plain" id="b{self._spool.count}">{text}</script>\n'
            )
            self._start()


def comparable(page: bytes) -> bytes:
    """The same on every system, though builds of zlib compress in different ways."""

    def hashed(found: re.Match[bytes]) -> bytes:
        data = zlib.decompressobj().decompress(base64.b64decode(found[1]), _MOST_UNPACKED)
        return found[0].replace(found[1], hashlib.sha256(data).digest())

    try:
        return _PACKED.sub(hashed, page)
    except (ValueError, zlib.error):
        return page
