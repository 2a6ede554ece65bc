"""What carries a desk's picture to the bench, and the bench's hand to the desk."""

from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
"""Rows, columns, and red, green and blue."""
Rect = tuple[int, int, int, int]
"""Left, top, width and height, in pixels."""


class Watcher(Protocol):
    """Called on the loop."""

    def shown(self, pixels: Pixels, changed: Sequence[Rect]) -> None:
        """After each whole update. `pixels` may be written over as soon as the loop goes on."""

    def lost(self, reason: str) -> None:
        """The connection has ended by itself. Nothing more is shown until the next `open`."""


class Viewer(Protocol):
    async def open(self, watcher: Watcher) -> None:
        """Returns once the whole picture has been shown. Raises `DeskDropped` if another try may
        work, and else `RigError`. It may be called again after `lost` or `close`."""

    def pointer(self, x: int, y: int, buttons: int) -> None:
        """Buttons that are down: 1 left, 2 middle, 4 right. Raises `DeskDropped` if not open."""

    def key(self, keysym: int, down: bool) -> None:
        """By its X11 number. Raises `DeskDropped` if not open."""

    async def close(self) -> None: ...
