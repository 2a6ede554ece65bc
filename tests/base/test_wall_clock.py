"""The wall clock: no timer is early, and sleep is held off, counted and told of."""

import asyncio
import ctypes
import os
import sys
import time
import types

import pytest

from bench.base import clock, sleep
from bench.base.clock import WallLoop, awake, run_on


def test_no_timer_is_early_though_the_loop_is_woken_all_the_time(monkeypatch):
    as_on_windows = types.SimpleNamespace(resolution=0.015625)
    monkeypatch.setattr(time, "get_clock_info", lambda _: as_on_windows)

    async def work():
        loop, lateness = asyncio.get_running_loop(), []
        for step in range(1, 21):
            due = loop.time() + step / 1000
            loop.call_at(due, lambda due=due: lateness.append(loop.time() - due))
        while len(lateness) < 20:
            await asyncio.sleep(0)
        return lateness

    assert min(run_on(WallLoop(), work())) >= 0


def across(nap):
    """What is told of `nap`, and how long the loop takes it to be."""

    async def work():
        loop, told = asyncio.get_running_loop(), []
        with awake(told.append):
            began = loop.time()
            nap(loop)
            await asyncio.sleep(0)
            return list(told), loop.time() - began

    return run_on(WallLoop(), work())


def test_the_system_says_that_it_does_not_sleep_while_it_runs():
    assert across(lambda _: time.sleep(0.3))[0] == []


def test_sleep_counts_where_the_counter_stands_still_in_it(monkeypatch):
    monkeypatch.setattr(clock, "_WINDOWS", False)
    before = sleep.slept()
    told, took = across(lambda _: monkeypatch.setattr(sleep, "slept", lambda: before + 90))
    assert len(told) == 1 and "slept for 90 s" in told[0]
    assert 89.9 < took < 120


def test_modern_standby_shows_only_as_a_gap(monkeypatch):
    monkeypatch.setattr(clock, "_WINDOWS", True)
    counter = time.perf_counter
    told, _ = across(lambda _: monkeypatch.setattr(time, "perf_counter", lambda: counter() + 600))
    assert len(told) == 1 and "slept for 60" in told[0]


@pytest.mark.skipif(sys.platform != "linux", reason="systemd is for Linux")
def test_systemd_is_asked_to_hold_off_sleep_until_the_end(monkeypatch, tmp_path):
    stand_in = tmp_path / "systemd-inhibit"
    stand_in.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/log\n"$4"\necho over >> {tmp_path}/log')
    stand_in.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    monkeypatch.setattr(sleep, "_SYSTEMD", tmp_path)
    across(lambda _: None)
    assert (tmp_path / "log").read_text().split() == ["--what=sleep:idle", "over"]


@pytest.mark.skipif(sys.platform != "win32", reason="needs Windows")
def test_windows_is_asked_to_hold_off_sleep_until_the_end():
    def state():
        now = ctypes.windll.kernel32.SetThreadExecutionState(ctypes.c_uint32(0x80000000))
        ctypes.windll.kernel32.SetThreadExecutionState(now)
        return now & 0x3

    ctypes.windll.kernel32.SetThreadExecutionState(ctypes.c_uint32(0x80000000))
    during = []
    across(lambda _: during.append(state()))
    assert (during, state()) == ([0x3], 0)  # ES_SYSTEM_REQUIRED and ES_DISPLAY_REQUIRED
