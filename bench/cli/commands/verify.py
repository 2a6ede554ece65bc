"""`verify`: whether a run's folder is as the bench left it."""

import re
from pathlib import Path

import click


@click.command("verify")
@click.argument("folder", type=click.Path(path_type=Path), metavar="RUN")
@click.option(
    "--hash",
    "printed",
    metavar="HASH",
    help="The record's SHA-256 as on the signed page, or at least its first 16 digits.",
)
def command(folder: Path, printed: str | None) -> None:
    """Work a run's verdicts and hashes out again, and say if anything in its folder was changed.

    Exits 0 if nothing was, whatever the run's verdict; 1 if something was; and 4 if nothing was
    found, but not all could be checked. It writes nothing there.
    """
    from bench.base.errors import BenchError
    from bench.cli.progress import say
    from bench.record.reading import Run
    from bench.reports.summary import tested
    from bench.reports.verifying import verify

    digits = "".join((printed or "").split()).lower()
    if printed is not None and not re.fullmatch("[0-9a-f]{16,64}", digits):
        raise BenchError("--hash takes 16 to 64 digits of the record's SHA-256, as it is printed.")
    run = Run(folder)
    result = verify(run, digits)
    groups = {"ok": result.same, "not checked": result.unchecked, "CHANGED": result.changed}
    for label, lines in groups.items():
        for line in lines:
            say(f"{label}: {line}.")
    if summary := result.summary:
        say(f"By its record: {summary.verdict.upper()}, {summary}, on {tested(run)}.")
    say(f"SHA-256 of the record: {result.record}")
    if result.changed:
        say("The folder is NOT as the bench left it.")
        raise SystemExit(1)
    say(
        "No change was found, but not all could be checked."
        if result.unchecked
        else "Nothing was changed."
    )
    if digits:
        say("It is the record that the signed page names.")
    else:
        say("Compare that hash with the signed page, or give it by --hash: only that ties the two.")
    raise SystemExit(4 if result.unchecked else 0)
