"""The sound unit passes on random stations with block signals, own aspects and a single line."""

import random

import pytest

from bench.base.errors import InputError
from bench.config.station import load_station
from tests.suites.running import bench
from tests.support.suites import not_passed, on_new_units, suite

PRACTICES = (
    "{}",
    "{fallback: stop}",
    "{stop_lamp_out: at-once, repeats_warning: yes}",
    "{route_store: until-cancelled, replies: none}",
    "{commands: [S+, S-, ZRV, NUZ], shows: []}",
    "{routes_by: ends, cancel_on: element, release_delay: 2s}",
)


def write(folder, seed):
    """Two tracks, an inner home signal, and a line with block signals both ways."""
    chance = random.Random(seed)

    def maybe(text, odds=0.5):
        return text if chance.random() < odds else ""

    line = chance.random() < 0.7
    out, speed = chance.choice((30, 40, 50)), chance.choice((30, 40, 50, 60, 70))
    plate = maybe(f", plate: {out}") if out != 40 else ""
    inward = maybe("  B3: {kind: main, from: 3T, to: 2T, automatic: yes}") if line else ""
    yaml = f"""format: 1
name: random
line_speed: 100
sections: {{1K: 500, 2K: 500, V1K: 60, LK: 300, MK: 300, 1T: 600, 2T: 600,
  3T: {{length: 900{maybe(", open_line: yes")}}}}}
points:
  V1: {{section: V1K, tip: LK, plus: 1K, minus: 2K}}
tracks: [[LK, MK, 1T, 2T, 3T, END], [END, 1K], [END, 2K]]
practice: {chance.choice(PRACTICES)}
{maybe("aspects: {announced_as: {30: 40, 50: 60}}")}
signals:
  L1: {{kind: main, from: 1K, to: V1K{maybe(", repeats: yes", 0.3)}}}
  L2: {{kind: main, from: 2K, to: V1K{plate}}}
  S: {{kind: main, from: 1T, to: MK{maybe(", repeats: yes")}}}
  Sc: {{kind: main, from: MK, to: LK{maybe(", repeats: yes")}}}
  Z1: {{kind: main, from: 1K, to: END}}
  B1: {{kind: main, from: MK, to: 1T, automatic: yes}}
  B2: {{kind: main, from: 2T, to: 3T, automatic: yes}}
{inward or "  PřS: {kind: distant, from: 2T, to: 1T}"}
"""
    yaml += (
        line * "lines:\n  E: {sections: 1T 2T 3T, held: E.H, asked: E.Q, ask: E.A, grant: E.G}\n"
    )
    needs = "E.H=1" * line
    end, more = chance.choice((("B1", ""), ("B2", " 1T 2T"), ("3T", " 1T 2T 3T")))
    routes = f"""route,kind,from,to,speed,points,sections,approach,requires
L1-T,train,L1,{end},,V1+,V1K LK MK{more},1K,{needs}
L2-T,train,L2,B1,{out},V1-,V1K LK MK,2K,{needs}
S-Sc,train,S,Sc,,,MK,1T,
Sc-1K,train,Sc,Z1,,V1+,LK V1K 1K,MK,
Sc-2K,train,Sc,2K,{speed},V1-,LK V1K 2K,MK,
"""
    inputs = [f"{name},J," for name in ("1K", "2K", "V1K", "LK", "MK", "1T", "2T", "3T")]
    inputs += ["V1,KP,", "V1,KM,", *([f"E,H,{chance.choice('01')}", "E,Q,0"] * line)]
    outputs = ["V1,SP,", "V1,SM,", *(["E,A,0", "E,G,0"] * line)]
    lamps = dict.fromkeys(("L1", "S"), "Č Ž Z B") | {"Z1": "Č", "L2": "Č Ž Z Ž2 I3 I5"}
    lamps |= {"Sc": "Č Ž B Ž2 PŽ I3 I5 I7", "B1": "Č Ž Z", "B2": "Č Ž Z"}
    lamps |= {"B3": "Č Ž Z"} if inward else {"PřS": "Ž Z"}
    for name, own in lamps.items():
        for lamp in (each for each in own.split() if each in "ČŽ" or chance.random() < 0.9):
            outputs.append(f"{name},{lamp}P,")
            outputs += [f"{name},{flash}ŽP," for flash in "KR" if lamp == "Ž" and maybe("flashes")]
            inputs += [f"{name},{lamp}S,"] * (chance.random() < 0.9)
    rows = [f"input,{n},{row}" for n, row in enumerate(inputs, 1)]
    rows += [f"output,{n},{row}" for n, row in enumerate(outputs, 1)]
    table = "\n".join(("direction,number,unit,relay,normal", *rows))
    for name, text in {"station.yaml": yaml, "routes.csv": routes, "io_map.csv": table}.items():
        (folder / name).write_text(text, encoding="utf-8")
    try:
        return load_station(folder)
    except InputError as error:
        assert all("no aspect shows" in p.message for p in error.problems if not p.warning)
        pytest.skip("a route is slower than every aspect")


@pytest.mark.parametrize("seed", range(24))
def test_the_generated_suite(tmp_path, seed):
    assert not_passed(on_new_units(suite(write(tmp_path, seed)))) == []


@pytest.mark.parametrize("seed", range(24))
def test_the_wiring(tmp_path, seed):
    write(tmp_path, seed)
    done = bench("wiring", tmp_path, "--out", tmp_path / "out")
    assert done.exit_code in (0, 4), done.output


@pytest.mark.parametrize("seed", range(6))
def test_the_campaign(tmp_path, seed):
    write(tmp_path, seed)
    done = bench("campaign", tmp_path, "--jobs", 1, "--out", tmp_path / "out")
    assert done.exit_code == 0, done.output
