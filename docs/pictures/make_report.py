"""Makes report.png: a failure in the real report, on the junction, photographed by Chromium.

python -m docs.pictures.make_report
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.reports.browser import chromium

WIDTH = 1000
SCENARIO = """\
format: 1
name: 1S returns to stop behind the train
station: junction
steps:
  - operator 1S-3K SET
  - expect 1S proceed within 10s
  - occupy 1TS
  - wait 1s
  - occupy 1SK
  - expect 1S stop within 2s
"""


def main() -> None:
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        sys.exit("Install Chromium to make the pictures.")
    with tempfile.TemporaryDirectory() as folder, chromium(program) as browser:
        Path(folder, "entry.yaml").write_text(SCENARIO, encoding="utf-8")
        run = ["run", "entry.yaml", "--out", "run", "--defect", "signal-stays-clear"]
        subprocess.run([sys.executable, "-m", "bench", *run], cwd=folder, check=False)
        browser.resize(WIDTH, 2400)
        browser.open(Path(folder, "run", "report.html"))
        browser.wait_for("document.querySelector('#f0 .words').offsetHeight")
        top, bottom = (
            browser.ask(f"document.querySelector('{part}').getBoundingClientRect().{edge}")
            for part, edge in (("#f0", "top"), ("#f0 .words", "top"))
        )
        clip = {"x": 0, "y": top - 10, "width": WIDTH, "height": bottom - top + 8, "scale": 1}
        Path(__file__).with_name("report.png").write_bytes(browser.picture(clip=clip))


if __name__ == "__main__":
    main()
