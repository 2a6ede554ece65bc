"""Makes console.png: the real console, on the junction, photographed by Chromium."""

import asyncio
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.config.station import load_station
from bench.console.core import Setup
from bench.console.engine import Engine
from bench.console.ui.app import ConsoleApp
from bench.rigs.simulated import SimulatedRig
from bench.run.stopper import Stopper

SIZE = (112, 34)
LINES = (
    "operator 1S-3K SET",
    "operator B2L-2K SET",
    "expect 1S proceed and B2L proceed within 40s",
    "train 1 regional on 1TS speed 40",
    "occupy 6K",
    "fault V6 no-detection",
    "expect alarm V6 detection-lost within 2s",
    "expect V2 occupied within 2min",
    "wait 2s",
)


async def screenshot(folder: Path) -> str:
    source, rig = load_station("junction"), SimulatedRig()
    engine = Engine(Setup(source, rig, folder, {}), Stopper())
    app = ConsoleApp(source.station, rig, engine)
    async with app.run_test(size=SIZE) as pilot:
        app.enter("pause", *LINES)
        while app.latest.doing or app.latest.queued:
            engine.turn(0.1)
            app.take_update()
        if app.latest.status.verdict != "pass":
            sys.exit("\n".join(line.text for line in app.brief.lines))
        await pilot.pause()
        svg = app.export_screenshot(title="k2002-bench console junction")
    engine.type("quit")
    while not engine.over:
        engine.turn(0.1)
    engine.close()
    return svg


def photograph(svg: str, target: Path) -> None:
    browser = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None
    )
    if browser is None:
        sys.exit("Install Chromium to make the pictures.")
    # The export would fetch its font from the network.
    svg = re.sub(r"@font-face\s*\{.*?\}", "", svg, flags=re.DOTALL)
    svg = svg.replace("Fira Code", "DejaVu Sans Mono")
    box = re.search(r'viewBox="0 0 ([\d.]+) ([\d.]+)"', svg)
    assert box
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "page.html")
        page.write_text(f'<meta charset="utf-8"><body style="margin:0">{svg}', encoding="utf-8")
        size = f"--window-size={float(box[1]):.0f},{float(box[2]):.0f}"
        options = ["--headless", "--no-sandbox", "--hide-scrollbars", "--disable-lcd-text", size]
        options += ["--disable-background-networking", "--default-background-color=00000000"]
        options += [f"--user-data-dir={folder}", f"--screenshot={target}"]
        subprocess.run([browser, *options, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    os.environ.pop("NO_COLOR", None)
    with tempfile.TemporaryDirectory() as scratch:
        picture = asyncio.run(screenshot(Path(scratch)))
    photograph(picture, Path(__file__).resolve().with_name("console.png"))
