"""Lines from standard input: all are checked first, and then run as a scenario would be."""

import contextlib
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from bench.base.clock import run_on
from bench.base.errors import InputError, Problem, RigError
from bench.config.scenario import MOST_PROBLEMS
from bench.config.station import LoadedStation
from bench.config.text import MOST_BYTES, SAVE_AS_UTF8, decode, refusal
from bench.console.core import Say, Setup, opened, scenario_of
from bench.console.entries import OF_TIME, Command, read_entry
from bench.console.status import Line
from bench.console.transcript import check_free
from bench.run.scenarios import Scenario
from bench.run.stopper import Stopper
from bench.steps import Step, StepError

STDIN = "<stdin>"
_END_OF_FILE = "\x1a"


@dataclass(frozen=True)
class Script:
    entries: tuple[tuple[int, Step | Command], ...]
    """Each with its line number."""
    scenario: Scenario
    warnings: tuple[Problem, ...]


def read_script(stream: BinaryIO, source: LoadedStation, link: str) -> Script:
    """Raises `InputError` with every bad line. Whatever follows `quit` is not read."""
    problems: list[Problem] = []
    entries: list[tuple[int, Step | Command]] = []
    errors = 0
    for number, line in enumerate(_text(stream, source).split("\n"), 1):
        try:
            entry = read_entry(line, source.station, link)
            if isinstance(entry, Command):
                if entry.name == "quit":
                    break
                _check(entry, [before for _, before in entries], bool(problems))
        except StepError as error:
            problems.append(Problem(STDIN, number, error.message, error.remedy))
            if (errors := errors + 1) == MOST_PROBLEMS:
                message = f"stopped reading after {MOST_PROBLEMS} errors"
                raise InputError(*problems, Problem(STDIN, number, message)) from None
            continue
        if isinstance(entry, Step):
            problems += [Problem(STDIN, number, *doubt, True) for doubt in entry.traits.warnings]
        if entry:
            entries.append((number, entry))
    if not all(problem.warning for problem in problems):
        raise InputError(*problems)
    steps = [(number, entry) for number, entry in entries if isinstance(entry, Step)]
    if not any(step.traits.checks for _, step in steps):
        message = "no line expects anything, so only the safety monitors can fail this"
        problems.append(Problem(STDIN, None, message, "", True))
    return Script(tuple(entries), scenario_of(source, STDIN, steps), tuple(problems))


def _text(stream: BinaryIO, source: LoadedStation) -> str:
    path, data = Path(STDIN), stream.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        raise refusal(path, None, f"the input is larger than {MOST_BYTES // 2**20} MB")
    station = source.station
    result = decode(path, data, known=(*station.kinds, *station.wires_by_name, *station.routes))
    for doubt in result.doubts:
        if doubt.serious:
            line = result.text.count("\n", 0, result.text.find(doubt.word)) + 1
            raise refusal(path, line, doubt.why, SAVE_AS_UTF8)
    text = result.text.rstrip(_END_OF_FILE)
    if not text.strip():
        remedy = "Pipe in one step a line, or start the console in a terminal."
        raise refusal(path, None, "standard input is empty", remedy)
    return text


def _check(command: Command, before: list[Step | Command], after_bad_line: bool) -> None:
    if command.name in (*OF_TIME, "cancel"):
        raise StepError(f"`{command.name}` is for the screen", "Let time pass with `wait`.")
    if command.name != "save":
        return
    if not after_bad_line and not any(isinstance(entry, Step) for entry in before):
        raise StepError("there is no step to save yet", "Put `save` after the steps.")
    try:
        check_free(command.path, command.overwrite)
    except InputError as error:
        problem = error.problems[0]
        raise StepError(f"{problem.file}: {problem.message}", problem.remedy) from None
    saved = (e.path.resolve() for e in before if isinstance(e, Command) and e.name == "save")
    if not command.overwrite and command.path.resolve() in saved:
        remedy = "Name another, or write `save --overwrite FILE`."
        raise StepError(f"an earlier line saves {command.path}", remedy)


def run_script(script: Script, setup: Setup, say: Say, stopper: Stopper) -> bool:
    """False if a command did not work. What went wrong with the rig is in the record."""
    worked = True

    async def work() -> None:
        nonlocal worked
        async with opened(setup, script.scenario, say, stopper) as console:
            await console.begin(script.scenario)
            allowed = (mishap for step in script.scenario.steps for mishap in step.traits.allows)
            console.session.allowed_mishaps = frozenset(allowed)
            for line, entry in script.entries:
                if isinstance(entry, Command):
                    worked &= console.command(entry)
                elif not console.play.over:
                    await console.step(entry, line)
                else:
                    say(Line(f"      not run: {entry.text}"))
            await console.end()

    with contextlib.suppress(RigError):
        run_on(setup.rig.new_loop(), work())
    return worked
