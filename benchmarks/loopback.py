"""Units on loopback, and the bench on them as a run has it: record, capture and monitors."""

import contextlib
import json
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bench.config.station import LoadedStation, load_station
from bench.record.log import EventLog
from bench.rigs.child import served
from bench.rigs.external import load_rig
from bench.session.session import Session
from benchmarks import peer

HOST = "127.0.0.1"
PERIOD = 0.01

_RIG = """format: 1
link:
  kind: simcan
  host: {host}
  port: {unit.module}
  dialect: {{encoding: binary, states: bytes, numbers: plain, first: 1, width: {unit.width}}}
  poll: {period}s
  max_reply_age: {age}s
  timeout: 20s
  down_after: 30s
"""
_DESK = "operator: {{kind: tcp, host: {host}, port: {unit.desk}, poll: {period}s, timeout: 20s}}\n"

_STATION = """format: 1
name: Known delays
line_speed: 100
relay_delay: 0s
sections: {K: 100}
points: {V: {section: K}}
signals: {S: {kind: shunt}}
"""
ASK, PROVED, ANSWER, LAMP = 1, 2, 1, 2
_WIRES = f"""direction,number,unit,relay,normal
input,{ASK},X,ASK,0
input,{PROVED},S,BS,
input,3,S,MS,
input,4,K,J,
input,5,V,KP,
input,6,V,KM,
output,{ANSWER},X,ANSWER,0
output,{LAMP},S,BP,
output,3,S,MP,
output,4,V,SP,
output,5,V,SM,
"""


@dataclass(frozen=True)
class Unit:
    source: LoadedStation
    module: int
    desk: int
    width: int = 1
    waits: list[float] = field(default_factory=list)
    """Of a peer that has ended: from each changed output to the set that answered it."""


@contextlib.contextmanager
def virtual_unit(source: LoadedStation) -> Iterator[Unit]:
    with served([str(source.folder)]) as rig:
        link, desk = (rig.as_json()[part] for part in ("link", "operator"))
        yield Unit(source, link["port"], desk["port"], link["dialect"]["width"])


@contextlib.contextmanager
def known_unit(delays: Sequence[float] = (), *, flips: bool = False) -> Iterator[Unit]:
    """A `peer`, with a station that has its wires."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "station.yaml").write_text(_STATION, encoding="utf-8")
        Path(folder, "io_map.csv").write_text(_WIRES, encoding="utf-8")
        source = load_station(folder)
    settings = {
        "sizes": [len(source.station.inputs), len(source.station.outputs)],
        "ask": ASK,
        "answer": ANSWER,
        "flip": LAMP if flips else 0,
        "delays": list(delays),
    }
    pipe = subprocess.PIPE
    with subprocess.Popen([sys.executable, "-I", peer.__file__], stdin=pipe, stdout=pipe) as child:
        child.stdin.write(json.dumps(settings).encode() + b"\n")
        child.stdin.flush()
        unit = Unit(source, *json.loads(child.stdout.readline()))
        yield unit
        child.stdin.close()
        unit.waits.extend(json.loads(child.stdout.readline()))


@contextlib.asynccontextmanager
async def bench_on(unit: Unit, *, desk: bool, period: float = PERIOD) -> AsyncIterator[Session]:
    """Loopback neither loses nor doubles a datagram, so a late reply is simply waited for."""
    text = (_RIG + _DESK * desk).format(host=HOST, unit=unit, period=period, age=period / 2)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "rig.yaml").write_text(text, encoding="utf-8")
        with contextlib.closing(EventLog(folder)) as log:
            rig = load_rig(folder / "rig.yaml")
            async with rig.session(unit.source, log.add, folder=folder) as session:
                yield session
