"""The manual's worked example works, in both languages.

Reading a desk's picture takes too long for every run of the tests, so the commands that need it
are played by tests/sweeps/test_worked_example.py, which follows the whole page as it is written.
"""

import pypdf
import yaml

from tests.support.example import blocks, follow

AT_THE_DESK = ("desk learn", "wiring station", "wires: ", "characterise station")


def test_the_czech_page_has_the_same_commands_files_and_output():
    assert blocks("example-cs.md") == blocks("example.md")


def test_from_the_workbook_to_the_protocol_without_the_desks_picture(tmp_path):
    steps = [
        (kind, text.replace("run acceptance --jop", "run acceptance"))
        for kind, text in blocks("example.md")
        if not any(words in text for words in AT_THE_DESK)
    ]
    done = follow(steps, tmp_path)
    assert [(words[0], code) for words, code, _ in done] == [
        *[(name, 0) for name in ("init", "check", "probe", "check", "generate")],
        ("run", 1),
        *[(name, 0) for name in ("run", "report", "verify")],
    ]

    site = tmp_path / "lhota"
    probed = yaml.safe_load(done[2][2].partition("The module answers")[0])
    assert probed["link"] == yaml.safe_load((site / "rig.yaml").read_bytes())["link"]

    first_page = pypdf.PdfReader(site / "second" / "protocol.pdf").pages[0].extract_text()
    for words in ("VYHOVUJE", "2026/041", "Oprava závěru V1", "na virtuálním stavědle"):
        assert words in first_page
