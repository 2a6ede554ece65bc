"""Every derived file of a run, from its record."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path

from bench.record.log import cannot_write
from bench.record.reading import Run
from bench.reports.html import html_report
from bench.reports.junit import junit_xml
from bench.reports.results_json import results_json
from bench.reports.summary import Summary

REPORT = "report.html"

_FILES: dict[str, Callable[[Run, Summary], Iterable[str]]] = {
    "results.json": results_json,
    "junit.xml": junit_xml,
    REPORT: html_report,
}


def build_reports(run: Run) -> Summary:
    """Raises `RigError` if a file cannot be written."""
    summary = Summary.of(run)
    for name, render in _FILES.items():
        write_whole(run.folder / name, render(run, summary))
    return summary


def discard_reports(folder: Path) -> None:
    """Before the record grows, so that no report is left that says less than it does."""
    for name in _FILES:
        (folder / name).unlink(missing_ok=True)


def write_whole(path: Path, chunks: Iterable[str]) -> None:
    """The file is complete, or is not replaced at all."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file:
            file.writelines(chunks)
        partial.replace(path)
    except OSError as error:
        raise cannot_write(path, error) from None
    finally:
        partial.unlink(missing_ok=True)
