"""Where the bundled stations and scenarios are, in a wheel or in a checkout."""

from pathlib import Path

_HERE = Path(__file__).resolve().parents[1]
_ROOT = _HERE / "_bundled" if (_HERE / "_bundled").is_dir() else _HERE.parent

STATIONS = _ROOT / "io_maps"
SCENARIOS = _ROOT / "scenarios"
