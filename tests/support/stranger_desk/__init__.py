"""JOP desks written from public facts alone, without sight of the bench's own desk or its reader.

They need Pillow, and the Debian packages xfonts-base and fonts-dejavu-core.
"""

from tests.support.stranger_desk.desk import StrangerDesk
from tests.support.stranger_desk.styles import STYLES

__all__ = ["STYLES", "StrangerDesk"]
