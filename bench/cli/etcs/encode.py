"""`etcs encode`: a radio message from JSON."""

from typing import BinaryIO

import click

from bench.cli.etcs._radio import version_option


@click.command("encode")
@click.argument("file", type=click.File("rb"))
@version_option
def command(file: BinaryIO, version: str) -> None:
    """Print the hex of a radio message given as JSON.

    FILE holds what `etcs decode` prints; - reads it from standard input. Lengths and counts are
    computed, and may be left out.
    """
    from bench.base.errors import InputError, Problem, printable
    from field_sim.etcs.radio.encoding import encode, from_json
    from field_sim.etcs.radio.errors import RadioError

    name = getattr(file, "name", "<stdin>")
    notes: list[str] = []
    try:
        data = encode(from_json(file.read()), version, notes)
    except RadioError as error:
        message, _, remedy = str(error).partition(". ")
        raise InputError(Problem(name, None, message, remedy)) from None
    for note in notes:
        click.echo(printable(str(Problem(name, None, note, warning=True))), err=True)
    click.echo(data.hex())
