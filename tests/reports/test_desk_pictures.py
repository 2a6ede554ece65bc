"""The desk's pictures in a report."""

import base64
import io
import re

import numpy as np
from PIL import Image

from tests.support.desks import CLASSIC
from tests.support.playing import bench, write_scenario


def test_a_failure_has_the_picture_of_its_moment_and_the_report_the_labelled_one(tmp_path):
    steps = "occupy 1K\nexpect screen 1K green within 2s"
    write_scenario(tmp_path / "a.yaml", steps, "passing_loop")
    done = bench("run", "a.yaml", "--jop", "--desk", CLASSIC, "--out", "out", cwd=tmp_path)
    assert done.returncode == 1
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    found = re.findall(r'src="data:image/png;base64,([^"]+)"', page)
    failure, labelled = (Image.open(io.BytesIO(base64.b64decode(each))) for each in found)
    # Track 1 runs along the pixel row 102, and track 2 along 138.
    pixels = np.asarray(failure.convert("RGB"))
    assert (pixels[102, 300].tolist(), np.ptp(pixels[138, 300])) == ([255, 0, 0], 0)
    assert labelled.size == (1600, 960)


def test_it_says_what_messages_leave_untested_and_that_the_desk_file_was_edited(tmp_path):
    edited = CLASSIC.read_text("utf-8").replace("lines: 2", "lines: 3")
    (tmp_path / "desk.yaml").write_text(edited, "utf-8")
    write_scenario(tmp_path / "a.yaml", "expect no alarm V1 for 1s", "passing_loop")
    for desk, is_edited in ((CLASSIC, False), ("desk.yaml", True)):
        done = bench("run", "a.yaml", "--jop", "--desk", desk, cwd=tmp_path)
        assert "a message does not show that its alarm lasts, or has ended" in done.stdout
        assert ("in the desk file were edited" in done.stdout) == is_edited
