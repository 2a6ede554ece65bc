"""The virtual unit as a child process on loopback, by the wall clock."""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import AsyncIterator, Collection, Iterator
from pathlib import Path
from typing import Any

import bench
from bench.base.errors import RigError
from bench.config.station import LoadedStation
from bench.links.base import LinkContext
from bench.links.simcan.settings import Timing
from bench.rigs.base import Ends, Rig
from bench.rigs.external import load_rig


class ChildRig(Rig):
    def __init__(
        self,
        *,
        unit_station: Path | None = None,
        defects: Collection[str] = (),
        link: str = "simcan",
        look: str = "",
    ) -> None:
        self.link_kind = link
        self._unit_station = unit_station
        self._defects = tuple(defects)
        self._look = look

    def as_json(self) -> dict[str, Any]:
        link: dict[str, Any] = {"kind": self.link_kind, "host": "loopback"}
        if self.link_kind == "simcan":
            link = {**link, **Timing().model_dump(), "dialect": "the virtual unit's own"}
        return {
            "link": link,
            "operator": {"kind": "vnc" if self.jop else "tcp"},
            **self.limits.model_dump(),
        }

    @contextlib.asynccontextmanager
    async def ends(self, source: LoadedStation, context: LinkContext) -> AsyncIterator[Ends]:
        options = [str((self._unit_station or source.folder).resolve()), "--unchecked"]
        options += [f"--defect={defect}" for defect in self._defects]
        if self.link_kind != "simcan":
            options.append(f"--link={self.link_kind}")
        if self.jop:
            options += ["--jop", f"--look={self._look}"]
        with served(options) as rig:
            rig.jop = self.jop
            async with rig.ends(source, context) as ends:
                yield ends


@contextlib.contextmanager
def served(options: list[str]) -> Iterator[Rig]:
    """Run `serve`, and give the rig that it prints. It ends with us, even if we are killed."""
    command = [sys.executable, "-P", "-m", "bench", "serve", "--until-stdin-closes", *options]
    home = str(Path(bench.__file__).parent.parent)
    path = os.pathsep.join(filter(None, [home, os.environ.get("PYTHONPATH")]))
    with tempfile.TemporaryDirectory() as folder, Path(folder, "messages").open("w+b") as messages:
        # In a group of its own: Ctrl-C must not end it before the bench has left it safe.
        # Nor must closing the window, so on Windows it has a console of its own.
        child = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=messages,
            env={**os.environ, "PYTHONPATH": path, "PYTHONIOENCODING": "utf-8"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        assert child.stdin and child.stdout
        try:
            lines = []
            for line in child.stdout:
                lines.append(line)
                if line.strip() == b"...":
                    break
            else:
                child.wait()
                messages.seek(0)
                said = messages.read().decode(errors="replace").strip()
                raise RigError(f"the virtual unit did not start: {said}")
            rig_file = Path(folder, "rig.yaml")
            rig_file.write_bytes(b"".join(lines))
            yield load_rig(rig_file)
        finally:
            child.stdin.close()
            try:
                child.wait(5)
            except subprocess.TimeoutExpired:
                child.kill()
                child.wait()
            child.stdout.close()
