"""A JOP of 1920 by 1080 over VNC: how long a command takes, and what a fast poll suffers."""

import asyncio
import io
import itertools
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from bench.base.clock import WallLoop, run_on
from bench.config.station import LoadedStation, load_station
from bench.operators.jop.viewer import Pixels
from bench.rigs.base import Rig
from bench.rigs.child import served
from bench.rigs.pictures import DeskSource
from bench.session.normal import bring_to_normal
from bench.session.session import Session
from benchmarks.figures import BENCH, Figure, percentile
from benchmarks.loopback import PERIOD, Unit, bench_on, virtual_unit
from benchmarks.polling import Samples
from field_sim.field import Field

_STATION = "junction"
_ROUNDS, _SECONDS = 3, 8.0
_LOOKS = {"tcp": "", "lossless": "wide", "JPEG": "wide,jpeg=60"}


def _change(change: Callable[[Field, float, str], None], field: Field, at: str, now: float) -> None:
    change(field, now, at)


async def _commands(session: Session) -> list[float]:
    """How long each took. Every second one has a page, and the station is kept busy."""
    took, end = [], session.now + _SECONDS
    sections = itertools.cycle(["1K", "2K", "1TS", "2TL"])
    while session.now < end:
        section = next(sections)
        for change, command in ((Field.occupy, "ZAV"), (Field.vacate, "ZZAV")):
            await session.act(partial(_change, change, session.field, section))
            began = session.now
            if (await session.command("V3", command)).refused:
                raise RuntimeError(f"{command} was refused")
            took.append(session.now - began)
            await asyncio.sleep(0.3)
    return took


def _as_video(pixels: Pixels, seed: int) -> Pixels:
    noisy = pixels + np.random.default_rng(seed).normal(0, 2, pixels.shape)
    Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(file := io.BytesIO(), "JPEG")
    return np.asarray(Image.open(file))


def _whole_pictures(session: Session) -> list[float]:
    """What the loop spends on each frame of a KVM, in which every pixel may have changed."""
    glass = session.screen._desk.glass
    frames, took = [_as_video(glass.pixels, seed) for seed in range(10)], []
    for frame in frames:
        began = time.perf_counter()
        glass.shown(frame, [(0, 0, *glass.size)])
        took.append(time.perf_counter() - began)
    return took


async def _work(source: LoadedStation, rig: Rig, other: Unit) -> dict[str, list[float]]:
    """The fast poll is of another unit, as one that draws a desk is itself slow to answer."""
    async with rig.session(source, lambda event: None) as session:
        await bring_to_normal(session)
        async with bench_on(other, desk=False) as polled:
            polled.observers.append(samples := Samples())
            took = await _commands(session)
            gaps = [b - a for a, b in itertools.pairwise(samples)]
        return {"command": took, "poll": gaps, "frame": _whole_pictures(session) if rig.jop else []}


def figures() -> Iterator[Figure]:
    source, ms = load_station(_STATION), dict[tuple[str, str], list[float]]()
    with tempfile.TemporaryDirectory() as folder, virtual_unit(source) as other:
        learn = [*BENCH, "desk", "learn", _STATION, "--jop", "--look", _LOOKS["JPEG"]]
        subprocess.run(learn, cwd=folder, capture_output=True, check=True)
        for _, (what, look) in itertools.product(range(_ROUNDS), _LOOKS.items()):
            with served([_STATION, *(["--jop", "--look", look] if look else [])]) as rig:
                rig.jop = DeskSource(Path(folder, "desk.yaml")) if look else None
                for name, times in run_on(WallLoop(), _work(source, rig, other)).items():
                    ms.setdefault((what, name), []).extend(1e3 * each for each in times)
    period = 1e3 * PERIOD
    for what in ("lossless", "JPEG"):
        slowest, mean = max(ms[what, "command"]), statistics.mean(ms[what, "poll"])
        yield Figure(f"Slowest menu command, {what} / its limit", slowest, 1000, "ms", most=1)
        yield Figure(f"Mean period, {what} / period asked for", mean, period, "ms", 0.99, 1.01)
        worst = (percentile(ms[each, "poll"], 0.99) for each in (what, "tcp"))
        yield Figure(f"Time between polls, p99, {what} / over tcp", *worst, "ms", most=1.5)
    frame = statistics.median(ms["JPEG", "frame"])
    yield Figure("Reading a whole frame of video / period", frame, period, "ms", most=0.5)
