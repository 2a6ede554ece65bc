"""`etcs curves`: braking curves for one train and one target."""

from pathlib import Path

import click

from bench.cli.etcs._results import emit, output_options


class _Number(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """Checked here, so that an error names the flag, and handed on as text, as a file's is."""

    name = "number"

    def __init__(self, low: float, high: float, *words: str) -> None:
        self.low, self.high, self.words = low, high, words

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> str:
        from field_sim.numerals import beyond_doubt, parse_number

        if value in self.words:
            return value
        try:
            if not self.low <= beyond_doubt(parse_number, value, self.high) <= self.high:
                self.fail(f"{value} is not from {self.low:g} to {self.high:g}", param, ctx)
        except ValueError as error:
            self.fail(str(error), param, ctx)
        return value


@click.command("curves")
@click.argument("file", required=False, type=click.Path(path_type=Path))
@click.option("--lambda", type=_Number(0, 1000), help="The brake percentage, 30 to 250.")
@click.option("--length", type=_Number(1, 4095), help="The train's length in metres.")
@click.option(
    "--position",
    type=click.Choice(["passenger-p", "freight-p", "freight-g"], case_sensitive=False),
    help="The brake position.",
)
@click.option("--speed", type=_Number(1, 600), help="The train's speed in km/h.")
@click.option("--target-speed", type=_Number(0, 600), help="In km/h. Default: 0, a stop.")
@click.option("--gradient", type=_Number(-254, 254), help="Per mille, downhill negative.")
@click.option("--overlap", type=_Number(0, 5000), help="Metres on to the supervised location.")
@click.option(
    "--release-speed",
    type=_Number(0, 600, "calculated", "national"),
    metavar="SPEED",
    help="In km/h, or calculated, or national.",
)
@click.option("--reduced-adhesion", flag_value="yes", default=None, help="Slippery rails.")
@click.option("--national", metavar="FILE", help="National values, or default.")
@click.option("--compare", metavar="FILE", help="A second set of national values, or default.")
@output_options
def command(
    file: Path | None,
    national: str | None,
    compare: str | None,
    as_json: bool,
    csv: Path | None,
    svg: Path | None,
    **flags: str | None,
) -> None:
    """Braking curves to SUBSET-026 3.6.0, in metres before the target.

    Describe the train by flags, or in FILE. A flag overrides the file's value.

    \b
    k2002-bench etcs curves --lambda 95 --length 620 --position freight-p --speed 100
    """
    from bench.base.errors import printable
    from bench.etcs import curves_plot, curves_report
    from bench.etcs.curves_file import load_approach

    given = {flag.replace("_", "-"): value for flag, value in flags.items() if value}
    approach = load_approach(file, given, national, compare)
    for warning in curves_report.warnings(approach):
        click.echo(f"warning: {printable(warning)}", err=True)
    emit(
        lambda: curves_report.as_text(approach),
        (lambda: curves_report.as_json(approach)) if as_json else None,
        (csv, lambda: curves_report.as_csv(approach)),
        (svg, lambda: curves_plot.as_svg(approach)),
    )
