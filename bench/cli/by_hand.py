"""The console, from its options to an exit code."""

import io
import sys

from bench.base.errors import BenchError, RigError
from bench.base.notices import remembered
from bench.base.rig_lock import hold
from bench.base.terminal import never_waiting
from bench.base.verdicts import EXIT_CODES
from bench.cli.driving import Driving, finish
from bench.cli.progress import say, warn
from bench.config.station import load_station
from bench.console.core import Setup, scenario_of
from bench.console.engine import KEPT
from bench.console.piped import read_script, run_script
from bench.console.process import Order, running
from bench.console.status import Line
from bench.console.ui.terminal import interrupting_if_closed
from bench.record.log import EVENTS, new_folder
from bench.run.plan import plan_run
from bench.run.stopper import Stopper


def run_console(station: str, driving: Driving) -> int:
    if driving.tags or driving.jobs > 1:
        raise BenchError("--tag and --jobs are for many scenarios, and the console plays one.")
    source, rig = load_station(station), driving.chosen_rig
    plan_run([scenario_of(source)], rig)
    warn(source.warnings)
    script = None
    if not (sys.stdin and sys.stdin.isatty()):
        script = read_script(sys.stdin.buffer if sys.stdin else io.BytesIO(), source, rig.link_kind)
        warn(script.warnings)
    elif not sys.stdout.isatty():
        raise BenchError("the screen needs a terminal. Do not redirect it, or pipe the lines in.")
    stopper = Stopper()
    with never_waiting(bool(script) and not rig.simulated), rig.reserved(), stopper.listening():
        folder = new_folder(driving.out)
        setup = Setup(source, rig, folder, driving.about("console"))
        with hold(f"run {folder.resolve()}", f"the run in {folder}"):
            if script:
                worked = run_script(script, setup, _print, stopper)
            else:
                worked = _on_screen(setup, driving, stopper)
            code = finish(folder, language=driving.lang) if (folder / EVENTS).exists() else 0
    return code or (0 if worked else EXIT_CODES["error"])


def _print(line: Line) -> None:
    if line.tone in EXIT_CODES:
        say(line.text, verdict=line.tone)
    elif line.tone == "done":
        say(f"done  {line.text}")
    elif line.tone not in ("detail", "event"):
        say(line.text, err=bool(line.tone))


def _on_screen(setup: Setup, driving: Driving, stopper: Stopper) -> bool:
    tester, stop = driving.tester or "", driving.stop_at_failure
    station, told = setup.source.folder, tuple(remembered())
    order = Order(
        station, driving.choice, tester, setup.folder, setup.about, stop, told, driving.lang
    )
    try:
        with running(order, stopper) as remote:
            # Imported while the session's process starts.
            from bench.console.ui.app import ConsoleApp

            app = ConsoleApp(setup.source.station, setup.rig, remote)
            with interrupting_if_closed(stopper):
                app.run()
    except RigError as error:
        say(f"error: {error}", err=True)
        return False
    if app.latest.status.link == "up" and not app.latest.status.checks:
        say("warning: nothing was expected, so only the safety monitors judged this.", err=True)
    if (setup.folder / KEPT).exists():
        say(f"What was done, as a scenario: {setup.folder / KEPT}")
    return not app.return_code
