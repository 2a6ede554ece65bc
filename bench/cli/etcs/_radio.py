"""What `etcs decode` and `etcs encode` share."""

import click

version_option = click.option(
    "--version",
    type=click.Choice(["2.3.0", "3.4.0", "3.6.0"]),
    default="3.6.0",
    show_default=True,
    help="The version of SUBSET-026.",
)
