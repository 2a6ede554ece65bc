"""A hardware-in-the-loop test bench for the K-2002 railway interlocking."""

from bench._version import __version__

__all__ = ["__version__"]
