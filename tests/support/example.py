"""Follows the manual's worked example as a reader does, by the page's own blocks.

A block marked `sh` is typed. One marked `yaml` is saved under the name in its first line, or added
to that file if it has no `format`. One marked `text` is what the last command printed.
"""

import contextlib
import re
import shlex
import shutil
import socket
from pathlib import Path

from click.testing import CliRunner

from bench.cli.main import cli
from tests.support.playing import started

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page):
    text = (DOCS / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w*)\n(.*?)^```$", text, re.S | re.M)


def free_port(kind):
    with socket.socket(type=kind) as taken:
        taken.bind(("127.0.0.1", 0))
        return str(taken.getsockname()[1])


def follow(steps, folder):
    """Gives each command's words, exit code and output. The page's two ports become free ones."""
    ports = {"5020": free_port(socket.SOCK_DGRAM), "5900": free_port(socket.SOCK_STREAM)}
    shutil.copy(DOCS / "example" / "lhota.xlsx", folder)
    done = []
    with contextlib.ExitStack() as stack:
        stack.enter_context(contextlib.chdir(folder))
        for kind, written in steps:
            text = re.sub("|".join(ports), lambda port: ports[port[0]], written)
            if kind == "sh":
                for line in text.splitlines():
                    _type(shlex.split(line), stack, done)
            elif kind == "yaml":
                path = Path(text.split()[1])
                with path.open("w" if "\nformat:" in text else "a", encoding="utf-8") as file:
                    file.write(text)
            else:
                for line in text.splitlines():
                    assert line.removesuffix("...") in done[-1][2], (line, done[-1])
    return done


def _type(words, stack, done):
    program, *arguments = words
    if program == "cd":
        stack.enter_context(contextlib.chdir(*arguments))
        return
    assert program == "k2002-bench", words
    if arguments[0] == "serve":
        process = stack.enter_context(started(*arguments))
        assert "...\n" in process.stdout, process.stderr.read()  # the end of its rig file
    else:
        result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
        done.append((arguments, result.exit_code, result.output))
