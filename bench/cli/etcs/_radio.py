"""What `etcs decode` and `etcs encode` share."""

import click

from field_sim.etcs.radio.versions import VERSIONS

version_option = click.option(
    "--version",
    type=click.Choice(list(VERSIONS)),
    default="3.6.0",
    show_default=True,
    help="The version of SUBSET-026.",
)
