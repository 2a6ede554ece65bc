"""A hardware-in-the-loop test bench for the K-2002 railway interlocking.

What is listed here is for plug-ins, and keeps working from release to release.
"""

import importlib

from bench._version import __version__

# Nothing else is imported until it is asked for, so that the command line starts quickly.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from bench.base.errors import RigError
    from bench.base.timing import Bracket
    from bench.links.base import Link, LinkContext
    from bench.operators.base import Desk, DeskSettings, Reply

__all__ = [
    "Bracket",
    "Desk",
    "DeskSettings",
    "Link",
    "LinkContext",
    "Reply",
    "RigError",
    "__version__",
]

_HOMES = {
    "bench.base.errors": ("RigError",),
    "bench.links.base": ("Link", "LinkContext"),
    "bench.operators.base": ("Desk", "DeskSettings", "Reply"),
    "bench.base.timing": ("Bracket",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(module), name)
    raise AttributeError(f"module 'bench' has no attribute {name!r}")
