"""What was done by hand, as a scenario that replays."""

import os
from dataclasses import dataclass
from pathlib import Path

import yaml

from bench.base.errors import InputError, Problem, RigError, printable
from bench.base.verdicts import Outcome
from bench.config.station.folder import find_station
from bench.record.files import write_whole
from bench.steps import Step


@dataclass(frozen=True)
class _Done:
    step: Step
    began: float
    ended: float
    outcome: Outcome
    cancelled: bool


class Transcript:
    def __init__(self, station: Path, options: str) -> None:
        self.began = 0.0
        self._station = station.resolve()
        self._options = options
        """What `run` needs to be given for the same unit."""
        self._done: list[_Done] = []

    def __bool__(self) -> bool:
        return any(not done.cancelled for done in self._done)

    def add(self, step: Step, began: float, ended: float, outcome: Outcome, cut: bool) -> None:
        self._done.append(_Done(step, began, ended, outcome, cut))

    def save(self, path: Path, now: float, *, overwrite: bool = False) -> list[str]:
        """Returns what the user must know of the replay. Raises `InputError`."""
        if not self:
            raise _refusal(path, "no step has been done, so there is nothing to save", "")
        check_free(path, overwrite)
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            saved = write_whole(path, (f"{line}\n" for line in self._lines(path, now)))
        except (OSError, RigError) as error:
            cause = getattr(error.__context__ or error, "strerror", None) or error
            raise _refusal(path, f"the file cannot be written: {cause}", "Name another.") from None
        held = [f"Another program holds {path.name}, so it went to {saved.name}."] * (saved != path)
        return held + self._caveats()

    def _lines(self, path: Path, now: float) -> list[str]:
        lines = [
            printable(f"# Replay with: k2002-bench run {path.name} {self._options}".rstrip()),
            "format: 1",
            f"name: {_scalar(path.stem)}",
            "description: Done by hand at the console.",
            f"station: {_scalar(self._station_from(path.parent))}",
            "steps:",
        ]
        clock = self.began
        for done in self._done:
            if done.cancelled:
                lines.append(printable(f"  # cancelled: {done.step.text}"))
                continue
            # `wait` would start the count of a time limit again, and a late change would pass.
            counts_on = done.step.traits.checks or done.step.text.casefold().startswith("idle")
            lines += _pause("idle" if counts_on else "wait", done.began - clock)
            verdict = "" if done.outcome.verdict == "pass" else f"  # {done.outcome.verdict}"
            lines.append(f"  - {_scalar(done.step.text)}{verdict}")
            clock = done.ended
        # A monitor may have found something after the last step.
        return lines + _pause("wait", now - clock)

    def _station_from(self, folder: Path) -> str:
        try:
            if find_station(self._station.name, folder).resolve() == self._station:
                return self._station.name
        except InputError:
            pass
        try:
            return Path(os.path.relpath(self._station, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return self._station.as_posix()

    def _caveats(self) -> list[str]:
        kept = [done for done in self._done if not done.cancelled]
        caveats = []
        for done in kept[:-1]:
            if done.outcome.final or done.outcome.verdict in ("fail", "error"):
                caveats.append(f"A replay ends at `{done.step.text}`, which did not pass.")
                break
        if any(done.cancelled and done.step.traits.checks for done in self._done):
            caveats.append("A cancelled expectation is only a comment there.")
        if any(done.step.traits.allows for done in kept):
            caveats.append("A replay allows an expected mishap from its first step on.")
        return caveats


def check_free(path: Path, overwrite: bool) -> None:
    """Raises `InputError` unless a scenario may be written there."""
    try:
        if path.is_dir():
            raise _refusal(path, "this is a folder", "Name a file.")
        if not overwrite and (path.exists() or path.is_symlink()):
            remedy = "Name another, or write `save --overwrite FILE`."
            raise _refusal(path, "this file exists already", remedy)
        nearest = next(folder for folder in path.resolve().parents if folder.exists())
        if not nearest.is_dir() or not os.access(nearest, os.W_OK):
            raise _refusal(path, f"nothing can be written in {nearest}", "Name another place.")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise _refusal(path, f"this cannot be a file's name: {cause}", "Name another.") from None


def _refusal(path: Path, message: str, remedy: str) -> InputError:
    return InputError(Problem(str(path), None, message, remedy))


def _pause(verb: str, seconds: float) -> list[str]:
    text = f"{seconds:.3f}".rstrip("0").rstrip(".")
    return [f"  - {verb} {text}s"] if float(text) > 0 else []


def _scalar(text: str) -> str:
    style = None if text.isprintable() else '"'
    dumped = yaml.safe_dump(text, allow_unicode=True, width=1 << 30, default_style=style)
    return dumped.removesuffix("\n...\n").strip()
