"""What learning goes by from a desk file that is there already, however little it holds."""

from pathlib import Path

from pydantic import ConfigDict, Field

from bench.base.errors import InputError
from bench.config.desk import FORMAT, ITEMS, RISKY, Contradiction, Gestures, Routes, Time
from bench.config.quantities import Settings
from bench.config.yamlfile import read_yaml
from field_sim.layout import Station


class _Beat(Settings):
    model_config = ConfigDict(extra="ignore")
    flash: Time = Field(default=0.5, ge=0.1)


class Kept(Settings):
    model_config = ConfigDict(extra="ignore")
    station: str = ""
    picture: _Beat = _Beat()
    gestures: Gestures = Gestures()
    routes: Routes = Routes()
    items: dict[str, str] = Field(default_factory=dict)
    risky: tuple[str, ...] = RISKY
    contradictions: tuple[Contradiction, ...] = ()

    def item(self, command: str) -> str:
        return self.items.get(command, ITEMS[command])

    def accepted(self, text: str) -> str:
        return next((each.accepted for each in self.contradictions if each.text == text), "")


def load_kept(path: Path, station: Station) -> Kept:
    """Raises `InputError`."""
    if not path.exists():
        return Kept()
    document = read_yaml(path)
    document.check_format(FORMAT)
    kept = document.validate(Kept, without=("format",))
    if kept.station not in ("", station.name):
        message = f"this is the desk of {kept.station}, and the station is {station.name}"
        raise InputError(document.problem(("station",), message, "Name another file for it."))
    return kept
