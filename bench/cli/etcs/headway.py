"""`etcs headway`: the minimum headway of each pair of trains on a line."""

from pathlib import Path

import click

from bench.cli.etcs._results import emit, output_options


def _show_example(ctx: click.Context, param: click.Parameter, wanted: bool) -> None:
    if wanted:
        from bench.etcs.headway_file import EXAMPLE

        click.echo(EXAMPLE.read_text(encoding="utf-8"), nl=False)
        ctx.exit()


@click.command("headway")
@click.argument("file")
@click.option(
    "--system",
    "systems",
    multiple=True,
    type=click.Choice(["lineside", "level2", "level2-added", "moving"]),
    help="Only this system. May be repeated.",
)
@click.option(
    "--pair",
    nargs=2,
    metavar="FIRST SECOND",
    help="The trains of the diagram. Default: the first class, twice.",
)
@click.option(
    "--show-example",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_example,
    help="Print the example's file, to start your own from.",
)
@output_options
def command(
    file: str,
    systems: tuple[str, ...],
    pair: tuple[str, str] | None,
    as_json: bool,
    csv: Path | None,
    svg: Path | None,
) -> None:
    """Running times, blocking times and headways under four systems of signalling.

    FILE describes a line and its classes of train. The name `example` is a bundled one.
    """
    from bench.base.errors import InputError, Problem, suggest
    from bench.etcs import headway_plot, headway_report
    from bench.etcs.headway_file import load_study

    study = load_study(file)
    names = [service.name for service in study.services]
    shown = pair or (names[0], names[0])
    for name in shown:
        if name not in names:
            raise InputError(Problem("", None, f"there is no train '{name}'", suggest(name, names)))
    results = headway_report.calculate(study, systems)
    emit(
        lambda: headway_report.as_text(study, results),
        (lambda: headway_report.as_json(study, results)) if as_json else None,
        (csv, lambda: headway_report.as_csv(results)),
        (svg, lambda: headway_plot.as_svg(study, results, shown)),
    )
