"""The manual's worked example, whole and as it is written. The Czech page has the same blocks."""

import itertools

from tests.support.example import blocks, follow

PAGE = blocks("example.md")


def test_from_the_workbook_to_the_protocol(tmp_path):
    done = follow(PAGE, tmp_path)
    assert [(words[0], code) for words, code, _ in done if code] == [("wiring", 4), ("run", 1)]
    assert done[-1][0][0] == "verify"

    # The lines that the page tells the reader to add are those that `characterise` prints.
    printed = next(output for words, _, output in done if words[0] == "characterise")
    added = next(text for kind, text in PAGE if kind == "yaml" and "format:" not in text)
    assert set(added.splitlines()[1:]) <= set(printed.splitlines())


def test_the_rig_file_can_stand_in_place_of_jop(tmp_path):
    """By the wall clock, so it stops after the wiring: about five minutes."""
    steps = itertools.takewhile(lambda block: "characterise" not in block[1], PAGE)
    done = follow([(k, text.replace("--jop\n", "--rig rig.yaml\n")) for k, text in steps], tmp_path)
    assert [(words[0], code) for words, code, _ in done if "--rig" in words] == [
        ("desk", 0),
        ("wiring", 4),
    ]
