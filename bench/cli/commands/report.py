"""`report`: a run's derived files, anew."""

from pathlib import Path

import click

from bench.base.language import Language
from bench.cli.options import language_option


@click.command("report")
@click.argument("folder", type=click.Path(path_type=Path), metavar="RUN")
@language_option
def command(folder: Path, lang: Language | None) -> None:
    """Rebuild a run's reports from its record, even if the run was killed.

    Exits 0 once they are written, whatever the run's verdict.
    """
    from bench.cli.driving import finish

    finish(folder, language=lang)
