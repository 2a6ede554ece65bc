"""`etcs decode`: a radio message from hex."""

import json
import sys

import click

from bench.cli.etcs._radio import version_option


@click.command("decode")
@click.argument("words", metavar="HEX", nargs=-1, required=True)
@version_option
@click.option("--readable", is_flag=True, help="Print a table in physical units, not JSON.")
def command(words: tuple[str, ...], version: str, readable: bool) -> None:
    """Print a radio message as JSON, or as a table.

    HEX is the whole message; - reads it from standard input.
    """
    from bench.base.errors import InputError, Problem
    from field_sim.etcs.radio import text
    from field_sim.etcs.radio.decoding import decode, explain
    from field_sim.etcs.radio.errors import RadioError

    given = " ".join(words)
    if given == "-":
        piped = sys.stdin.buffer.read()
        given = piped.decode(json.detect_encoding(piped), errors="replace")
    data = b""
    try:
        data = text.from_hex(given)
        if readable:
            click.echo(text.readable(explain(data, version)))
        else:
            click.echo(json.dumps(decode(data, version), indent=2))
    except RadioError as error:
        others = " or ".join(text.versions_that_read(data))
        remedy = f"It is a legal message with --version {others}." if others else ""
        raise InputError(Problem("", None, str(error), remedy)) from None
