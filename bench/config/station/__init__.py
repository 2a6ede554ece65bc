"""A station folder, read into checked and frozen values."""

from bench.config.station.loader import LoadedStation, load_station

__all__ = ["LoadedStation", "load_station"]
