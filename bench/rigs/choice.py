"""From the options that every driving command shares to a rig."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from bench.base.errors import BenchError, suggest
from bench.config.station import load_station
from bench.rigs.base import Rig
from bench.rigs.child import ChildRig
from bench.rigs.external import load_rig
from bench.rigs.pictures import DeskSource, need_extra
from bench.rigs.simulated import LINKS, SimulatedRig
from bench.virtual.defects import check_defects


@dataclass(frozen=True)
class RigChoice:
    rig: Path | None = None
    real_time: bool = False
    unit_station: str | None = None
    link: str | None = None
    defects: tuple[str, ...] = ()
    jop: bool = False
    look: str | None = None
    desk: Path | None = None

    def make(self, tester: str = "") -> Rig:
        """Raises a `BenchError` for options that do not go together, and for bad files."""
        if self.rig:
            self._refuse_virtual_options()
            return load_rig(self.rig, tester)
        check_defects(self.defects)
        link = self.link or ("simcan" if self.real_time else "direct")
        if link not in LINKS:
            raise BenchError(f"there is no link {link}. {suggest(link, LINKS)}")
        if link == "direct" and self.real_time:
            raise BenchError("a unit in another process has no direct link. Use simcan or can.")
        own = load_station(self.unit_station, syntax_only=True) if self.unit_station else None
        look = self._look()
        desk = DeskSource(self.desk or Path("desk.yaml")) if self.jop else None
        rig: Rig
        if self.real_time:
            folder = own.folder if own else None
            rig = ChildRig(unit_station=folder, defects=self.defects, link=link, look=look)
            rig.jop = desk
        else:
            rig = simulated = SimulatedRig(
                unit_station=own.station if own else None, defects=self.defects, link=link
            )
            if desk:
                from bench.virtual.jop import open_jop, parse_look

                simulated.with_jop(desk, partial(open_jop, look=parse_look(look)))
        rig.files = (*(own.files if own else ()), *(desk.files if desk else ()))
        return rig

    def _look(self) -> str:
        if self.jop:
            need_extra()
        elif self.look or self.desk:
            raise BenchError("--look and --desk are for the virtual JOP. Add --jop.")
        return self.look or "classic"

    def _refuse_virtual_options(self) -> None:
        given = {
            "--real-time": self.real_time,
            "--unit-station": self.unit_station,
            "--link": self.link,
            "--defect": self.defects,
            "--jop": self.jop,
            "--look": self.look,
            "--desk": self.desk,
        }
        for option, value in given.items():
            if value:
                raise BenchError(f"{option} is for the virtual unit. Leave out it or --rig.")
