"""The lines that are always in sight: what is under test, and how it is."""

from rich.text import Text

from bench.base.errors import printable
from bench.console.engine import Update
from bench.console.status import Status
from bench.console.ui.picture import COLOURS, DIFFERENT, WARNING
from bench.rigs.base import Rig

_BAD = f"bold reverse {COLOURS['red']}"


def title_bar(name: str, rig: Rig, update: Update, showing: str, width: int) -> Text:
    status = update.status
    pace = ("PAUSED" if update.paused else f"×{update.speed:g}") if rig.simulated else "wall clock"
    if status.verdict != "pass":
        verdict = Text(f" {status.verdict.upper()} ", _BAD if status.verdict == "fail" else WARNING)
    else:
        verdict = Text(f"{status.checks} passed " if status.checks else "", COLOURS["green"])
    right = Text.assemble(
        f"  {status.now:.1f} s ", (pace, WARNING if update.paused else ""), "  ", verdict
    )
    about = f" │ {'virtual' if rig.marked_virtual else rig.unit} unit │ {showing}"
    left = Text(f" {printable(name)}", "bold")
    left.truncate(max(8, width - len(about) - len(right)), overflow="ellipsis")
    left = Text.assemble(left, about)
    left.truncate(max(0, width - len(right)), overflow="ellipsis", pad=True)
    return left + right


def health_bar(status: Status) -> Text:
    def count(name: str, things: tuple[object, ...] | None, style: str) -> tuple[str, str]:
        return (f"{name} {'?' if things is None else len(things)}", style if things else "")

    if status.findings:
        monitors = count("Findings", status.findings, _BAD)
    elif status.monitored:
        monitors = ("Monitors wait" if status.suspicions else "Monitors quiet", "")
    else:
        monitors = ("Monitors off", WARNING)
    parts = [
        (f"Link {status.link}", "" if status.link == "up" else _BAD),
        count("Alarms", status.alarms, _BAD),
        monitors,
        count("Differences", None if status.screen is None else status.differences, DIFFERENT),
        count("Faults", status.faults, WARNING),
        *([count("Hazards", status.hazards, WARNING)] if status.hazards else []),
    ]
    return Text(" ") + Text(" │ ").join(Text(*part) for part in parts)


def placeholder(update: Update) -> str:
    """What the empty command line says."""
    if update.question:
        return printable(update.question.hint)
    if update.doing:
        queued = f", {update.queued} queued" if update.queued else ""
        return printable(f"under way: {update.doing}{queued} (Esc cancels)")
    return "Type a step. Tab completes, Shift+Tab selects on the diagram, Ctrl+C quits."
