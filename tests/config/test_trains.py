import pytest
from pytest import approx

from bench.config.trains import read_trains
from field_sim.trains.forces import Forces
from field_sim.trains.stock import VEHICLES

GOOD = """\
format: 1
vehicles:
  810:
    kind: unit
    mass: 24
    length: 13,97
    top_speed: 80
    resistance: m4
    overhang: 3
    wheelbase: 8
    effort: [[0, 29], [80, 5]]
  hopper: {kind: loaded-wagon, mass: 90, length: 14, top_speed: 100, resistance: [1.3, 0, 0.0003],
           axles: [1.6, 3.4, 10.6, 12.4]}
trains:
  Os: {vehicles: [2 x 810], band: 3}
  Pn:
    vehicles: [locomotive, 20 hopper]
    service_brake: 0.5
"""


def read(tmp_path, text):
    path, problems = tmp_path / "trains.yaml", []
    path.write_text(text, encoding="utf-8")
    return read_trains(path, problems), [str(problem) for problem in problems]


def test_a_train_may_lift_the_limit_of_adhesion(tmp_path):
    text = GOOD.replace("mass: 24", "mass: 24\n    adhesive_mass: 1")
    files = (text, text.replace("band: 3", "adhesion: none"))
    limited, free = (Forces(read(tmp_path, each)[0]["Os"]).pull(0) for each in files)
    assert (limited, free) == approx([kn / (24 * 1.15) for kn in (0.3315 * 9.81, 29)], rel=0.001)


def test_own_vehicles_mix_with_ready_made_ones(tmp_path):
    trains, problems = read(tmp_path, GOOD)
    assert not problems
    assert (trains["Pn"].length, trains["Pn"].mass, trains["Pn"].service_brake) == (299, 1886, 0.5)
    assert trains["Pn"].vehicles[0] == VEHICLES["locomotive"]
    car = trains["Os"].vehicles[1]
    assert (trains["Os"].length, car.axles, car.rotating_mass) == (approx(27.94), (3, 11), 0.15)
    assert (car.resistance, car.traction.effort) == ((1.8, 0.01, 0.00048), ((0, 29), (80, 5)))


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("format: 1", "format: 2", 1, "newer"),
        ("20 hopper", "20 hoper", 17, "Did you mean hopper?"),
        ("20 hopper", "99 hopper", 17, "has 100 vehicles"),
        ("m4", "m5", 8, "'m5' is none of R, S"),
        ("mass: 24", "mass: 0", 5, "at least 0.1"),
        ("wheelbase: 8", "wheelbase: 11", 3, "not inside its length"),
        ("wheelbase: 8", "axles: [3, 11]", 3, "either axles, or"),
        ("3.4, 10.6", "10.6, 3.4", 12, "further from the front"),
        ("effort: [[0, 29], [80, 5]]", "power: 150", 3, "both force and power"),
        ("[80, 5]", "[0, 5]", 3, "must rise"),
        ("0.5", "1.5", 16, "weaker than"),
        ("band", "bend", 15, "Did you mean band?"),
        ("Os:", "Os 1:", 15, "one word"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, line, message):
    _, problems = read(tmp_path, GOOD.replace(old, new))
    assert len(problems) == 1
    assert f"trains.yaml:{line}:" in problems[0] and message in problems[0]
