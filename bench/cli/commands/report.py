"""`report`: a run's derived files, anew."""

from pathlib import Path

import click

from bench.base.language import Language
from bench.cli.options import language_option


@click.command("report")
@click.argument("folder", type=click.Path(path_type=Path), metavar="RUN")
@click.option("--pdf", is_flag=True, help="Also write protocol.pdf, the protocol to sign.")
@click.option("--annex", is_flag=True, help="And annex.pdf, with every step.")
@click.option(
    "--details",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="The protocol's number, names and conclusion. It replaces protocol.yaml in RUN.",
)
@language_option
def command(
    folder: Path, pdf: bool, annex: bool, details: Path | None, lang: Language | None
) -> None:
    """Rebuild a run's reports from its record, even if the run was killed.

    Exits 0 once they are written, whatever the run's verdict.
    """
    from bench.base.language import of_locale
    from bench.cli.progress import say, show_summary
    from bench.config.protocol import DETAILS, Details, read_details
    from bench.record.files import write_whole
    from bench.record.reading import Run
    from bench.reports.attempts import as_recorded
    from bench.reports.build import ANNEX, PROTOCOL, Wanted, build_reports
    from bench.reports.protocol.typesetting import typesetter

    if pdf := pdf or annex:
        typesetter()
    run = Run(folder)
    own = run.folder / DETAILS
    blank = pdf and not details and not own.exists()
    if details:
        as_recorded(run, read_details(details), details)
        write_whole(own, details.read_bytes())
    elif blank:
        write_whole(own, as_recorded(run, Details(), own).lines())
    annex = annex or (pdf and (run.folder / ANNEX).exists())
    wanted = Wanted(lang or of_locale(), pdf, annex)
    show_summary(run, build_reports(run, wanted=wanted))
    if pdf:
        say(f"Protocol: {run.folder / PROTOCOL}")
    if annex:
        say(f"Annex: {run.folder / ANNEX}")
    if blank:
        say(f"For its number, names and conclusion, fill in {own} and give this command again.")
