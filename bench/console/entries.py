"""A typed line into a step of the scenario language, or into one of the console's own commands."""

import re
from dataclasses import dataclass
from pathlib import Path

from bench.base.errors import suggest
from bench.config.text import tidy
from bench.steps import CONDITIONS, VERBS, Step, StepError, parse_step
from bench.steps.actions import FAULTS, REPAIRS
from field_sim.layout import Station
from field_sim.numerals import beyond_doubt, parse_duration, parse_number

OVERWRITE = "--overwrite"
FASTEST = 1000.0
COMMANDS = {
    "status": ("status [NAME]", "Show an element or a wire; or the link, alarms and monitors."),
    "io": ("io [FILTER]", "List the wires whose number, unit or relay matches."),
    "save": (f"save [{OVERWRITE}] FILE", "Write what was done so far as a scenario."),
    "pause": ("pause", "Stop simulated time. It then moves only while a step needs it."),
    "resume": ("resume", "Let simulated time run again."),
    "step": ("step [TIME]", "Pause, and move simulated time on by TIME, or by 100ms."),
    "speed": ("speed FACTOR", "Run simulated time faster or slower than the wall clock."),
    "cancel": ("cancel", "End the wait or expectation under way, and drop the queued steps."),
    "help": ("help [WORD]", "List the steps and commands, or explain one."),
    "quit": ("quit", "Leave the unit safe, and write the report."),
}
"""Each command's usage and help."""
OF_TIME = ("pause", "resume", "step", "speed")

_SYNONYMS = {"exit": "quit", "?": "help"}
_BEFORE_COMMENT = re.compile(r'(?:"[^"]*"|(?<=\S)#|[^#])*')
_ONE_STEP = 0.1


@dataclass(frozen=True)
class Command:
    name: str
    text: str = ""
    number: float = 0.0
    overwrite: bool = False

    @property
    def path(self) -> Path:
        """The file of `save`, which `run` finds in a folder only by its ending."""
        try:
            path = Path(self.text).expanduser()
        except RuntimeError:
            path = Path(self.text)
        named = path.suffix.lower() in (".yaml", ".yml")
        return path if named else Path(f"{path}.yaml")


def quoted(name: str) -> str:
    """A name as one word of a step."""
    return f'"{name}"' if " " in name or name.startswith("#") else name


def is_command(line: str) -> bool:
    return any(word in COMMANDS or word in _SYNONYMS for word in line.casefold().split()[:1])


def read_entry(line: str, station: Station, link: str) -> Step | Command | None:
    """None for a blank line or a comment. Raises `StepError`."""
    uncommented = _BEFORE_COMMENT.match(tidy(line))
    assert uncommented
    # A line copied from a scenario file keeps its dash.
    text = uncommented.group().strip().removeprefix("- ").strip()
    if not text:
        return None
    first, *rest = text.split(maxsplit=1)
    word = _SYNONYMS.get(first.casefold(), first.casefold())
    if word in COMMANDS:
        return _command(word, "".join(rest), station)
    if word not in VERBS:
        remedy = suggest(first[:200], (*VERBS, *COMMANDS))
        raise StepError(f"'{first[:200]}' is neither a step nor a command", remedy)
    step = parse_step(text, station)
    if step.traits.link not in ("", link):
        message = f"this step needs a {step.traits.link} link, and this is {link}"
        raise StepError(message, f"Use --link {step.traits.link}, or such a rig.")
    return step


def _command(name: str, text: str, station: Station) -> Command:
    usage = COMMANDS[name][0]
    overwrite = name == "save" and OVERWRITE in text.split()
    text = (text.replace(OVERWRITE, "") if overwrite else text).strip().strip('"')
    if text and usage == name:
        raise StepError(f"'{text}' is not expected here", f"Write: {usage}")
    if not text and name in ("save", "speed"):
        raise StepError(f"the {usage.split()[-1].lower()} is missing", f"Write: {usage}")
    if name == "status" and text:
        names = (*station.kinds, *station.wires_by_name)
        if text not in names:
            message = f"'{text}' is not an element or a wire of {station.name}"
            raise StepError(message, suggest(text, names))
    if name == "help" and text and text.casefold() not in (*VERBS, *COMMANDS):
        raise StepError(f"there is no help on '{text}'", suggest(text, (*VERBS, *COMMANDS)))
    try:
        return Command(name, text, _number(name, text), overwrite)
    except ValueError as error:
        raise StepError(str(error), f"Write: {usage}") from None


def _number(name: str, text: str) -> float:
    if name == "step":
        return beyond_doubt(parse_duration, text) if text else _ONE_STEP
    if name != "speed":
        return 0.0
    factor = beyond_doubt(parse_number, text.strip("xX× "), FASTEST)
    if not 0.01 <= factor <= FASTEST:
        raise ValueError(f"the factor is from 0.01 to {FASTEST:g}")
    return factor


def usage_of(word: str) -> str:
    word = word.casefold()
    return VERBS[word].usage if word in VERBS else COMMANDS.get(word, ("",))[0]


def help_lines(word: str = "") -> list[str]:
    word = word.casefold()
    if word in COMMANDS:
        return [COMMANDS[word][0], f"    {COMMANDS[word][1]}"]
    if word:
        of_word = {"fault": FAULTS, "repair": REPAIRS}.get(word, {})
        more = CONDITIONS if word in ("expect", "check") else of_word
        forms = (VERBS[word], *more.values())
        return [line for form in forms for line in (form.usage, f"    {form.help}")]
    return [
        "Steps, as in a scenario:",
        *(f"  {VERBS[verb].usage}" for verb in sorted(VERBS)),
        "The console's own commands:",
        *(f"  {usage:25}{text}" for usage, text in COMMANDS.values()),
        "`help WORD` explains one.",
    ]
