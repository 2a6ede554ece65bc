"""The real command in a real terminal, on a unit in another process."""

import os
import re
import shlex
import signal
import subprocess
import time

from bench.base.errors import RigError
from bench.record.reading import Run
from bench.rigs.child import served
from bench.rigs.external import load_rig
from tests.support.playing import COMMAND
from tests.support.tools import need


def test_a_rig_is_locked_and_then_left_safe_on_sigterm(tmp_path):
    socket, events = str(tmp_path / "tmux"), tmp_path / "run/events.jsonl"
    program = [need("tmux"), "-u", "-f", os.devnull, "-S", socket]

    def tmux(*words):
        return subprocess.run([*program, *words], capture_output=True, encoding="utf-8").stdout

    def wait_for(text, look=lambda: tmux("capture-pane", "-p")):
        deadline = time.monotonic() + 60
        while text not in (screen := look()):
            assert time.monotonic() < deadline, screen
            time.sleep(0.1)
        return screen

    with served(["passing_loop"]) as rig:
        file = tmp_path / "rig.yaml"
        file.write_text(f"within: 10,000s\n{rig.files[0].read_text('utf-8')}", "utf-8")
        line = shlex.join([*COMMAND, "console", "--rig", str(file), "--out", "run"])
        script = f"sh -c 'echo $$ > pid; exec \"$@\"' - env NO_COLOR=1 {line}; echo exit $?; cat"
        tmux("new-session", "-d", "-x", "80", "-y", "24", "-c", tmp_path, "sh", "-c", script)
        try:
            wait_for("the unit is at normal")
            tmux("send-keys", "oper", "Tab", "S-1K SET", "Enter", "wait 0.7s", "Enter")
            # A screen that stands still holds up nothing.
            wait_for('"text":"wait 0.7s"', events.read_text)
            os.kill(pid := int((tmp_path / "pid").read_text()), signal.SIGSTOP)
            try:
                wait_for('"unit":"S","facet":"state","value":"line/stop"', events.read_text)
                wait_for('"index":1,"verdict"', events.read_text)
            finally:
                os.kill(pid, signal.SIGCONT)
            assert "═════" in wait_for("S▶")
            assert "virtual unit" in tmux("capture-pane", "-p")
            assert not re.search(r"\[(\d+;)*[349][0-8][;m]", tmux("capture-pane", "-p", "-e"))
            assert "in use" in refusal_of(load_rig(rig.files[0]))
            os.kill(pid, signal.SIGTERM)
            screen = wait_for("exit ")
        finally:
            tmux("kill-server")
    assert "exit 3" in screen and "SIGTERM" in screen
    record = events.read_text()
    assert '"command":"STUJ"' in record and '"safe":true' in record
    assert next(Run(tmp_path / "run").results()).verdict == "error"
    [warning] = Run(tmp_path / "run").loading("warnings")
    assert "rig.yaml:1: warning: within: '10,000' can be read in two ways" in warning


def refusal_of(rig):
    try:
        with rig.reserved():
            return ""
    except RigError as error:
        return str(error)
