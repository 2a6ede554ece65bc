"""A JOP of 1920 by 1080 over VNC: how long a command takes, and what the poll suffers."""

import asyncio
import itertools
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import yaml

from bench.base.clock import WallLoop, run_on
from bench.config.station import load_station
from bench.rigs.child import served
from bench.rigs.external import load_rig
from bench.session.normal import bring_to_normal
from benchmarks.figures import BENCH, Figure, percentile
from benchmarks.loopback import PERIOD
from benchmarks.polling import Samples
from field_sim.field import Field

_STATION = "junction"
_ROUNDS, _SECONDS = 3, 8.0
_LOOKS = {"lossless": "wide", "JPEG": "wide,jpeg=60"}


def _change(change: Callable[[Field, float, str], None], field: Field, at: str, now: float) -> None:
    change(field, now, at)


async def _work(path: Path) -> tuple[list[float], list[float]]:
    """The times between reads of the outputs, and those of commands. The station is kept busy."""
    source, took = load_station(_STATION), list[float]()
    async with load_rig(path).session(source, lambda event: None) as session:
        await bring_to_normal(session)
        session.observers.append(samples := Samples())
        end, sections = session.now + _SECONDS, itertools.cycle(["1K", "2K", "1TS", "2TL"])
        while session.now < end:
            section = next(sections)
            for change, command in ((Field.occupy, "ZAV"), (Field.vacate, "ZZAV")):
                await session.act(partial(_change, change, session.field, section))
                began = session.now
                if (await session.command("V3", command)).refused:
                    raise RuntimeError(f"{command} was refused")
                took.append(session.now - began)
                await asyncio.sleep(0.3)
        return [1e3 * (b - a) for a, b in itertools.pairwise(samples)], took


def figures() -> Iterator[Figure]:
    """The baseline is the same work with the desk over TCP. Every second command has a page."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        learn = [*BENCH, "desk", "learn", _STATION, "--jop", "--look", _LOOKS["JPEG"]]
        subprocess.run(learn, cwd=folder, capture_output=True, check=True)
        gaps: dict[str, list[float]] = {}
        times: dict[str, list[float]] = {}
        for _, (what, look) in itertools.product(range(_ROUNDS), {"tcp": "", **_LOOKS}.items()):
            with served([_STATION, *(["--jop", "--look", look] if look else [])]) as rig:
                settings = rig.as_json()
                link = {key: settings["link"][key] for key in ("kind", "host", "port", "dialect")}
                link |= {
                    "poll": f"{PERIOD}s",
                    "max_reply_age": f"{PERIOD / 2}s",
                    "timeout": "2s",
                    "down_after": "5s",
                }
                operator = {key: settings["operator"][key] for key in ("kind", "host", "port")}
                text = yaml.safe_dump({"format": 1, "link": link, "operator": operator})
                (folder / "rig.yaml").write_text(text, encoding="utf-8")
                between, took = run_on(WallLoop(), _work(folder / "rig.yaml"))
            gaps.setdefault(what, []).extend(between)
            times.setdefault(what, []).extend(took)
    for what in _LOOKS:
        yield Figure(f"Slowest menu command, {what} / its limit", max(times[what]), 1, "s", most=1)
        median = (1e3 * statistics.median(times[each]) for each in (what, "tcp"))
        yield Figure(f"Median command, {what} / over tcp", *median, "ms")
        mean = statistics.mean(gaps[what])
        yield Figure(
            f"Mean period, {what} / period asked for", mean, 1e3 * PERIOD, "ms", 0.99, 1.01
        )
        worst = (percentile(gaps[each], 0.99) for each in (what, "tcp"))
        yield Figure(f"Time between polls, p99, {what} / over tcp", *worst, "ms", most=1.5)
