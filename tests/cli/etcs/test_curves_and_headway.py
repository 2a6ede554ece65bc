"""`etcs curves` and `etcs headway` as a user runs them."""

import csv
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner
from pytest import approx

from bench.cli.main import cli

FILE = Path(__file__).parents[2] / "data" / "curves.yaml"
FLAGS = ["--lambda", "95", "--length", "620", "--position", "freight-p", "--speed", "100"]
LINE = """\
format: 1
line:
  signals: [0, 1000, 2000]
  speeds: 72
trains:
  "=1<b>&":
    vehicles: [6 railcar]
    brakes: {position: passenger-p, lambda: 120}
"""


def etcs(*words, code=0):
    result = CliRunner().invoke(cli, ["etcs", *map(str, words)], catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result.stderr if code else result.stdout


def saved(folder, text, name="given.yaml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_curves_from_flags():
    found = json.loads(etcs("curves", *FLAGS, "--target-speed", 0, "--json"))
    speed, true_speed, rate = 100 / 3.6, (102 + 70 / 47) / 3.6, 0.7885 * 0.63
    ebi = true_speed**2 / 2 / rate + true_speed * 1.1 * (2.3 + 0.17 * 6.2**2)
    t_bs = 3 + 2.77 * 6.2
    sbi = ebi + speed * t_bs
    expected = {
        "ebd": speed**2 / 2 / rate,
        "ebi": ebi,
        "sbi": sbi,
        "warning": sbi + 2 * speed,
        "permitted": sbi + 4 * speed,
        "indication": sbi + (8 + 0.8 * t_bs) * speed,
    }
    assert {key: found[key] for key in expected} == approx(expected, abs=0.01)
    assert found["uic_544_1"] == {"speed": 100, "distance": approx(61300 / 103.9, abs=0.01)}


def test_two_sets_of_national_values_in_every_form(tmp_path):
    other = saved(tmp_path, "format: 1\nname: Dry & <fast>\nkv_freight: 1\nkr: 1\n")
    words = ["curves", *FLAGS, "--compare", other]
    table = etcs(*words, "--svg", tmp_path / "plot.svg", "--csv", tmp_path / "rows.csv")
    assert "776.6 489.3 -287.4" in " ".join(table.split())
    assert json.loads(etcs(*words, "--json"))["compare"]["ebd"] == approx(489.29)
    rows = list(csv.DictReader(io.StringIO((tmp_path / "rows.csv").read_text("utf-8"))))
    assert (len(rows), rows[-1]["ebd"], rows[-1]["compare_ebd"]) == (101, "776.65", "489.29")
    assert "Dry & <fast>" in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()


def test_a_file_with_flags_in_place_of_its_values():
    found = json.loads(etcs("curves", FILE, "--speed", 36, "--gradient", 0, "--json"))
    assert found["ebd"] == approx(50 / (1.2 * 0.8 * 0.9) - 100, abs=0.01)
    assert (found["sbd"], found["compare"]["gui"]) == approx((50 / 0.9, 100), abs=0.01)


def test_reduced_adhesion_by_flag_and_with_no_cap(tmp_path):
    words = ["curves", *FLAGS, "--lambda", 200, "--reduced-adhesion", "--json"]
    assert json.loads(etcs(*words))["ebd"] == approx((100 / 3.6) ** 2 / 1.4, abs=0.01)
    uncapped = saved(tmp_path, "format: 1\na_nvmaxredadh3: none\n")
    found = json.loads(etcs(*words, "--national", uncapped))
    assert found["ebd"] == approx((100 / 3.6) ** 2 / 2 / 1.576 / 0.63, abs=0.01)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (FLAGS[:4], "missing --position, --speed"),
        ([*FLAGS, "--lambda", 20], "from 30 to 250"),
        ([*FLAGS, "--speed", 210], "up to 200 km/h"),
        ([*FLAGS, "--speed", "nan"], "'--speed': 'nan' is not a number"),
        ([*FLAGS, "--gradient", -60], "cannot stop on the gradient of -60 ‰"),
        ([*FLAGS, "--target-speed", 100], "nothing to brake for"),
        ([*FLAGS, "--target-speed", 40, "--overlap", 50], "only a target of speed 0"),
        ([*FLAGS, "--json", "--csv", "-"], "Only one of"),
        ([*FLAGS, "--svg", "no/such/folder.svg"], "cannot write"),
    ],
)
def test_bad_flags(words, message):
    assert message in etcs("curves", *words, code=2)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("      0: 1.2", "      10: 1.2", ":9: error"),
        ("3500: -8.5", "3500: -120", ":26: error: under the values 'default', the train cannot"),
        ("3500: -8.5", "4700: -8.5", "4600 follows 4700"),
        ("  at: 5000\n", "", "Add `at`"),
        ("kwet: 0.9", "kwet: 1.5", ":16: error"),
        ("    kdry: 0.8\n", "", ":8: error: gamma brakes need"),
        ("q_nvguiperm", "Q_NVGUIPERM", "Did you mean q_nvguiperm?"),
        ("m_nvavadh: 0.5", "m_nvebcl: 95", ":36: error: 95 % is not a confidence level"),
        ("[4000, 4300]", "[4300, 4000]", "does not end after"),
    ],
)
def test_bad_curve_files(tmp_path, old, new, message):
    path = saved(tmp_path, FILE.read_text("utf-8").replace(old, new))
    assert message in etcs("curves", path, code=2)


def test_results_never_replace_the_input(tmp_path):
    path = saved(tmp_path, LINE)
    assert "not written" in etcs("headway", path, "--csv", path, code=2)
    assert path.read_text("utf-8") == LINE


def test_headway_of_a_users_line_in_every_form(tmp_path):
    path, seconds = saved(tmp_path, LINE), 6 + 12 + (1000 + 1000 + 50 + 150) / 20 + 3
    systems = json.loads(etcs("headway", path, "--json"))["systems"]
    assert list(systems) == ["lineside", "level2", "moving"]
    assert systems["lineside"]["trains_per_hour"] == approx(3600 / seconds, abs=0.01)
    train = systems["lineside"]["trains"]["=1<b>&"]
    assert train["running_time"] == 100
    assert train["blocking"][0] == {"from": 0, "to": 1000, "needed": -68, "released": 63}
    rows = etcs("headway", path, "--csv", "-", "--svg", tmp_path / "plot.svg").splitlines()
    assert rows[1] == f"lineside,'=1<b>&,'=1<b>&,{seconds},27.48,0.0,1000.0"
    assert "1: =1<b>&" in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()


def test_a_class_may_be_a_train_of_a_stations_file(tmp_path):
    saved(tmp_path, "format: 1\ntrains:\n  pair: {vehicles: [2 railcar]}\n", "trains.yaml")
    text = LINE.replace("vehicles: [6 railcar]", "train: pair")
    assert "there is no train 'pair'" in etcs("headway", saved(tmp_path, text), code=2)
    found = json.loads(etcs("headway", saved(tmp_path, text + "stock: trains.yaml"), "--json"))
    assert found["systems"]["lineside"]["mean_headway"] == 21 + (2050 + 50) / 20


def test_the_bundled_example_has_five_classes_and_gains_from_shorter_blocks(tmp_path):
    assert "-11 to -25 %" in etcs("headway", "example")
    copy = saved(tmp_path, etcs("headway", "--show-example"))
    systems = json.loads(etcs("headway", copy, "--json"))["systems"]
    assert [len(system["pairs"]) for system in systems.values()] == [25] * 4
    for same, added in zip(
        systems["level2"]["pairs"], systems["level2-added"]["pairs"], strict=True
    ):
        assert added["headway"] < same["headway"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1000, 2000", "2000, 1000", "1000 follows 2000"),
        (
            "[6 railcar]",
            "[2 railcars]",
            ":7: error: =1<b>&: there is no vehicle 'railcars'. Did you",
        ),
        ("[6 railcar]", "[coach]", "no traction"),
        ("[6 railcar]", "[42 railcar]", "1050 m long"),
        (
            "[6 railcar]",
            "[6 railcar]\n    stops: {2500: 30s}",
            ":8: error: =1<b>&: the stop at 2500 m",
        ),
        ("[6 railcar]", "[6 railcar]\n    max_speed: 140", "allows only 120"),
        ("speeds: 72", "speeds: 72\n  gradients: -80", "cannot stop"),
        ("speeds: 72", "speeds: 72\n  gradients: 250", "stalls"),
        ("speeds: 72", "speeds: 72\n  added: [3000]", ":5: error: the added boundary"),
        ("lambda: 120", "lambda: 300", ":8: error"),
    ],
)
def test_bad_line_files(tmp_path, old, new, message):
    assert message in etcs("headway", saved(tmp_path, LINE.replace(old, new)), code=2)
