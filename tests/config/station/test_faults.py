"""One fault at a time gives one problem, on the right line, with the right remedy."""

import pytest

from bench.config.station import load_station
from tests.config.station.folders import IO, ROUTES, YAML, edited, errors_of, line_of

LOOP, JUNCTION = "passing_loop", "junction"

ERRORS = [
    # station, file, old, new, part of the message, part of the line that it points at
    (LOOP, YAML, "line_speed: 80", "line_sped: 80", "Did you mean line_speed?", "line_sped"),
    (LOOP, YAML, "format: 1\n", "", "does not state its format", ""),
    (LOOP, YAML, "format: 1", "format: 2", "newer", "format"),
    (LOOP, YAML, "SK: 100", "SK: long", "not a number", "SK: long"),
    (LOOP, YAML, "SK: 100", "SK:", "SK has no length", "SK:"),
    (LOOP, YAML, "section: V1K", "section: V1k", "Did you mean V1K?", "V1:"),
    (LOOP, YAML, "tip: LK1", "tip: LK11", "Did you mean LK1?", "V1:"),
    (LOOP, YAML, "tip: LK1", "tipp: LK1", "Did you mean tip?", "V1:"),
    (LOOP, YAML, "tip: LK1, ", "", "V1 has no tip", "V1:"),
    (LOOP, YAML, "tip: LK1", "tip: V1K", "V1 itself", "V1:"),
    (LOOP, YAML, "tip: LK1", "tip: V2", "no leg of V2 leads back", "V1:"),
    (LOOP, YAML, "minus: 2K", "minus: 1K", "two legs of V1 lead to 1K", "V1:"),
    (LOOP, YAML, "LK3, END]", "LK3]", "LK3 is joined to LK2 at one end only", "LK3:"),
    (LOOP, YAML, "TS, SK]", "TS, SK, END]", "SK has two ends", "V2:"),
    (LOOP, YAML, "TS, SK]", "TS, SK, V2K]", "plain sections only", "V2K]"),
    (LOOP, YAML, "TS0, TS,", "TS0, END, TS,", "in the middle", "END, TS,"),
    (LOOP, YAML, "from: TS, to: SK", "from: TS, to: 1K", "TS adjoins TS0 and SK", "S:"),
    (LOOP, YAML, ", from: TS, to: SK", "", "S needs `from` and `to`", "S:"),
    (LOOP, YAML, "for: S}", "for: L}", "the next main signal is S", "PřS:"),
    (LOOP, YAML, "kind: shunt", "kind: shnt", "Did you mean shunt?", "Se1:"),
    (LOOP, YAML, "", "  SK: {}", "already the name of a section", "SK: {}"),
    (LOOP, YAML, "", "encoding: czech", "not an encoding", "encoding"),
    (LOOP, YAML, "", "aliases: {KPa: KPP}", "Did you mean KP?", "aliases"),
    (LOOP, YAML, "", "practice: {reaction: 2}", "has no unit", "practice"),
    (LOOP, YAML, "", "practice: {alarms: {notmoving: x}}", "Did you mean not-moving?", "practice"),
    (LOOP, IO, "", "input,90,V11,KP", "Did you mean V1?", "V11"),
    (LOOP, IO, "", "input,90,V1,KPP", "Did you mean KP?", "KPP"),
    (LOOP, IO, "", "input,90,V1,SP", "V1.SP is an output", "90"),
    (LOOP, IO, "", "input,90,V1,KP", "already input 1 (line 2)", "90"),
    (LOOP, IO, "", "input,1,V1K,J", "input 1 is given twice", "V1K"),
    (LOOP, IO, "input,2,V1,KM\n", "", "V1 has no KM", "V1:"),
    (LOOP, IO, "output,2,V1,SM\n", "", "V1 has no SM", "V1:"),
    (LOOP, IO, "input,7,EZ1,D\n", "", "key is not detected", "EZ1:"),
    (LOOP, ROUTES, "V2+,SK", "V2-,SK", "Did you mean V2+?", "S-1K,"),
    (LOOP, ROUTES, "V2+,V2K SK TS", ",V2K SK TS", "Add V2+.", "L1-TS,"),
    (LOOP, ROUTES, "V2+,SK", ",SK", "Add V2+.", "S-1K,"),
    (LOOP, ROUTES, "V2+,SK", "V2,SK", "Write V2+ or V2-", "S-1K,"),
    (LOOP, ROUTES, "V2+,SK", "V22+,SK", "Did you mean V2?", "S-1K,"),
    (LOOP, ROUTES, "V2+,SK", "V2+ V2-,SK", "V2 both ways", "S-1K,"),
    (LOOP, ROUTES, "SK V2K 1K", "V2K 1K", "lacks SK", "S-1K,"),
    (LOOP, ROUTES, "SK V2K 1K", "V2K SK 1K", "not in running order", "S-1K,"),
    (LOOP, ROUTES, "SK V2K 1K", "SK V2K 2K", "lacks 1K and has 2K", "S-1K,"),
    (LOOP, ROUTES, "V2+,SK V2K 1K", ",SK 1K", "1K does not follow SK", "S-1K,"),
    (LOOP, ROUTES, "S,S1,,", "S,S2,,", "Did you mean S1?", "S-1K,"),
    (LOOP, ROUTES, "S,S1,,", "S,2K,,", "its last section is 1K", "S-1K,"),
    (LOOP, ROUTES, "train,S,S1", "train,Se1,S1", "cannot start at the shunt", "S-1K,"),
    (LOOP, ROUTES, "S,S2,40", "S,S2,", "line speed (80 km/h), but V2- allows 40", "S-2K,"),
    (LOOP, ROUTES, "S,S2,40", "S,S2,60", "60 km/h, but V2- allows 40", "S-2K,"),
    (LOOP, ROUTES, "S,S2,40", "S,S2,slow", "no aspect shows", "S-2K,"),
    (LOOP, ROUTES, "1K,,,L-1K", "1K,V2-,,L-1K", "could never be set", "S-1K,"),
    (LOOP, ROUTES, "1K,,,L-1K", "1K,,LK2,L-1K", "does not lie beyond S1", "S-1K,"),
    (LOOP, ROUTES, "L-1K,TS", "L-1K L1K,TS", "Did you mean L-1K?", "S-1K,"),
    (LOOP, ROUTES, "Se2-2K,", "Se2-1K,", "line 12 has this name too", "V1-"),
    (LOOP, ROUTES, "", "X,train,S,LK1,,V2+ V1+,SK V2 1K V1 LK1,,,,", "past the signal S1", "X,"),
    (JUNCTION, YAML, "80, coupled: V1", "80, coupled: V1, home: minus", "home positions", "V"),
    (JUNCTION, YAML, "at: 25", "at: 45", "30 m long", "Vk1:"),
    (JUNCTION, YAML, "b: [V9, B2K]", "b: [V9]", "two neighbours", "X1:"),
    (JUNCTION, YAML, "{from: 20600, to", "{from: 20500, to", "must not overlap", "20500"),
    (JUNCTION, YAML, "[V6, Vk1]", "[V6, EZ1]", "EZ1 is a key-lock", "PSt1:"),
    (JUNCTION, ROUTES, "2TL,4bK,,", "2TL,,,", "Add 4bK to `fouling`", "2L-2K,"),
    (JUNCTION, ROUTES, "B1T,,P1,", "B1T,,,", "Add P1 to `crossings`", "B1L-1K,"),
    (JUNCTION, ROUTES, "V5+ V6- Vk1-", "V5+ V6-", "Add Vk1- to `points`", "Se3-6K,"),
    (JUNCTION, ROUTES, "V5+ V6- Vk1-", "V5+ V6- Vk1+", "on the rail", "Se3-6K,"),
    (JUNCTION, ROUTES, "1K,V1+,V7K", "1K,V1-,V7K", "are coupled", "1S-1K,"),
    (JUNCTION, ROUTES, "W1.CONSENT=1", "W1.CONSNT=1", "Did you mean W1.CONSENT?", "L1-1TS,"),
    (JUNCTION, ROUTES, "W1.CONSENT=1", "W1.CONSENT=2", "cannot be '2'", "L1-1TS,"),
]

WARNINGS = [
    (LOOP, ROUTES, "L-1K,TS", ",TS", "S-1K does not list it", "L-1K,"),
    (LOOP, ROUTES, "1K,,,L-1K", "1K,V2+,,L-1K", "in its own section", "S-1K,"),
    (LOOP, ROUTES, "L-1K,TS", "L-1K,TS0", "`approach` lacks TS", "S-1K,"),
    (LOOP, ROUTES, "S,S1,,", "S,S1,50,", "so 40 is expected", "S-1K,"),
    (LOOP, ROUTES, "L1,TS,,", "L1,TS,40,", "L1 cannot show 40 km/h", "L1-TS,"),
    (LOOP, ROUTES, "", "X,shunt,Se1,1K,,V2+,V2 1K,,,,", "same signal, points and sec", "X,"),
    (LOOP, IO, "output,13,PřS,KŽP\n", "", "PřS cannot announce 40 km/h at S", "S-2K,"),
    (LOOP, IO, "input,19,L1,ČS\n", "", "red lamp is not proved", "L1,ČP"),
    (LOOP, YAML, "400, open_line: yes", "400", "cannot announce stop", "-TS,"),
    (JUNCTION, ROUTES, "2K,V2+ V5+,V8K", "2K,V2+,V8K", "V5+ in `flank` would", "2S-2K,"),
    (JUNCTION, ROUTES, "2K,V10-,V4K", "2K,V10+,V4K", "V10+ leads into its flank", "B2L-2K,"),
    (JUNCTION, ROUTES, "V2+ Vk1+", "V2+ Vk1-", "protects nothing", "2S-4K,"),
    (JUNCTION, ROUTES, "V7K V7+", "V7K V7-", "would trail V7-", "1S-1K,"),
]


@pytest.mark.parametrize(("station", "file", "old", "new", "message", "line"), ERRORS)
def test_error(tmp_path, station, file, old, new, message, line):
    errors = errors_of(edited(tmp_path, station, (file, old, new)))
    hits = [error for error in errors if message in str(error)]
    assert hits, errors
    assert line in line_of(hits[0])
    # A wrong position can also be a wrong speed, and both of a pair are named. No more follows.
    assert len(errors) <= 2, errors


@pytest.mark.parametrize(("station", "file", "old", "new", "message", "line"), WARNINGS)
def test_warning(tmp_path, station, file, old, new, message, line):
    warnings = load_station(edited(tmp_path, station, (file, old, new))).warnings
    assert warnings
    assert all(message in str(each) and line in line_of(each) for each in warnings), warnings


def test_a_missing_green_may_mean_that_the_track_is_no_open_line(tmp_path):
    folder = edited(tmp_path, LOOP, (IO, "output,16,L1,ZP\n", ""))
    [warning] = [w for w in load_station(folder).warnings if "announce line speed" in w.message]
    assert "if TS ends at a buffer stop, remove its `open_line`" in warning.remedy


def test_faults_in_all_files_are_reported_at_once(tmp_path):
    folder = edited(
        tmp_path,
        LOOP,
        (YAML, "speed: 40}", "speed: 40, throw_time: soon}"),
        (IO, "input,5,V2,KM\n", ""),
        (IO, "", "input,1,V1K,J"),
        (IO, "", "input,90,Se3,BS"),
        (ROUTES, "V2+,SK V2K 1K,,,L-1K", "V2+,V2K 1K,,,L-1K nothing"),
    )
    expected = ["soon", "V2 has no KM", "given twice", "Se3", "nothing", "lacks SK"]
    errors = errors_of(folder)
    assert len(errors) == len(expected)
    assert all(text in str(error) for text, error in zip(expected, errors, strict=True))


def test_syntax_only_keeps_a_wrong_table_but_not_a_wrong_name(tmp_path):
    folder = edited(tmp_path, LOOP, (ROUTES, "40,V2-,SK V2K 2K", ",V2+,2K SK"))
    route = load_station(folder, syntax_only=True).station.routes["S-2K"]
    assert (route.speed, route.points, route.sections) == (None, {"V2": "plus"}, ("2K", "SK"))
    (folder / ROUTES).write_text(
        "route,kind,from,to,speed,points,sections\nA,train,Q,1K,,,1K\n", encoding="utf-8"
    )
    with pytest.raises(Exception, match="no signal named Q"):
        load_station(folder, syntax_only=True)
