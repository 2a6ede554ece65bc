"""The virtual JOP through a real VNC server, with a password and a restart in mid-run."""

import json
import os

import yaml

from tests.reports.runs import files_in
from tests.support.desks import CLASSIC
from tests.support.playing import bench, started, verdicts_in, wait_for, write_scenario
from tests.support.vnc_servers import relayed

PASSWORD = "Zv0nek-7"


def test_a_run_goes_on_after_the_server_restarts(tmp_path):
    write_scenario(
        tmp_path / "a.yaml",
        """
        operator S VC 1K
        expect screen S green and screen 1K green
        wait 1s
        operator S STUJ
        expect S stop and screen S grey
        """,
        "passing_loop",
    )
    with started("serve", "passing_loop", "--jop") as unit:
        rig = yaml.safe_load("".join(iter(unit.stdout.readline, "...\n")))
        with relayed(rig["operator"]["port"], PASSWORD) as server:
            rig["operator"] |= {"port": server.port, "desk": str(CLASSIC), "password_env": "PW"}
            # A busy test machine can stall a process for longer than a network would.
            rig["link"] |= {"timeout": "1s", "down_after": "5s"}
            rig["operator"] |= {"timeout": "5s", "down_after": "40s"}
            (tmp_path / "rig.yaml").write_text(yaml.safe_dump({**rig, "max_gap": "3s"}))
            command = ("run", "a.yaml", "--rig", "rig.yaml", "--out")
            wrong = bench(*command, "no", cwd=tmp_path, env={**os.environ, "PW": "wrong"})
            assert (wrong.returncode, "password" in wrong.stdout + wrong.stderr) == (3, True)
            with started(*command, "out", cwd=tmp_path, env={**os.environ, "PW": PASSWORD}) as run:
                wait_for(tmp_path / "out", '"index":2,"text":"wait 1s"', run)
                server.restart()
                said = run.communicate(timeout=90)
    assert verdicts_in(tmp_path / "out") == ["pass"], said
    record = (tmp_path / "out" / "events.jsonl").read_text()
    events = [json.loads(line) for line in record.splitlines()]
    order = [e.get("what") or e.get("command") for e in events if e["kind"] in ("link", "reply")]
    assert order[order.index("VC") :][:3] == ["VC", "the operator link dropped", "STUJ"]
    assert not any(PASSWORD.encode() in data for data in files_in(tmp_path / "out").values())
