"""`serve`: the virtual unit as a process."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

if TYPE_CHECKING:
    from bench.virtual.server import ServedDesk

_PORT = click.IntRange(0, 65535)
_NOT_STEPPED = ("kind", "operator_port", "dialect", "profile", "buses", "jop")
_ONLY_JOP = ("look", "vnc_port", "password_env")


def _list_defects(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from bench.virtual.defects import DEFECTS

        width = max(map(len, DEFECTS))
        for name, description in DEFECTS.items():
            click.echo(f"{name:{width}}  {description}")
        ctx.exit()


def _refuse(names: Collection[str], why: str) -> None:
    """Refuse the first of these options that was given."""
    context = click.get_current_context()
    for option in context.command.params:
        source = context.get_parameter_source(option.name or "")
        if option.name in names and source is not ParameterSource.DEFAULT:
            raise click.UsageError(f"{option.opts[0]} {why}")


def _jop(look: str, port: int, password_env: str | None) -> "ServedDesk":
    from bench.base.errors import InputError, Problem

    try:
        from bench.virtual.jop import parse_look
        from bench.virtual.jop.served import ServedJop
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in ("PIL", "cryptography"):
            raise
        remedy = "Install the bench again with it, [desk]: see docs/install.md."
        raise InputError(Problem("", None, "--jop needs the extra named desk", remedy)) from None
    return ServedJop(parse_look(look), port, password_env)


@click.command("serve", short_help="Run the virtual unit as a process, on loopback.")
@click.argument("station")
@click.option("--link", "kind", type=click.Choice(["simcan", "can"]), default="simcan")
@click.option(
    "--stepped", is_flag=True, help="In simulated time, with a new unit for each connection."
)
@click.option("--port", type=_PORT, default=0, help="The link's port. Default: a free one.")
@click.option(
    "--operator-port", type=_PORT, default=0, help="The desk's TCP port. Default: a free one."
)
@click.option("--jop", is_flag=True, help="The desk is a JOP picture, served over VNC.")
@click.option(
    "--look",
    default="classic",
    metavar="LOOK",
    help="With --jop: classic (the default) or wide, and such as wide,jpeg=60,lag=250ms.",
)
@click.option("--vnc-port", type=_PORT, default=0, help="With --jop. Default: a free one.")
@click.option(
    "--password-env", metavar="NAME", help="With --jop: the variable that holds VNC's password."
)
@click.option("--dialect", default="", metavar="AXES", help="Such as states=bits-lsb,numbers=bcd.")
@click.option("--profile", metavar="FILE", help="With --link can: the frames. Default: assumed.")
@click.option(
    "--bus",
    "buses",
    multiple=True,
    metavar="INTERFACE:CHANNEL",
    help="With --link can, twice: python-can buses to use in place of loopback.",
)
@click.option("--defect", "defects", multiple=True, metavar="NAME", help="Plant a fault; repeats.")
@click.option(
    "--list-defects",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_list_defects,
    help="List the faults that can be planted, and exit.",
)
@click.option("--until-stdin-closes", is_flag=True, hidden=True)
@click.option("--unchecked", is_flag=True, hidden=True)
def command(
    station: str,
    kind: str,
    stepped: bool,
    port: int,
    operator_port: int,
    jop: bool,
    look: str,
    vnc_port: int,
    password_env: str | None,
    dialect: str,
    profile: str | None,
    buses: tuple[str, ...],
    defects: tuple[str, ...],
    until_stdin_closes: bool,
    unchecked: bool,
) -> None:
    """Run the virtual unit as a process on 127.0.0.1, until Ctrl-C.

    STATION is a folder, or the name of a bundled station. Once the unit listens, a rig file that
    reaches it is printed: save it, and give it to another command as --rig.
    """
    from bench.base.clock import WallLoop, run_on
    from bench.base.errors import printable
    from bench.config.station import load_station
    from bench.virtual.defects import check_defects
    from bench.virtual.server import ServedLink, ServedSimcan, serve, serve_stepped
    from bench.virtual.simcan_end import default_dialect, parse_axes

    if stepped:
        _refuse(
            _NOT_STEPPED,
            "does not go with --stepped, whose one connection carries the inputs, the outputs "
            "and the desk. Leave out one of them.",
        )
    if jop:
        _refuse(["operator_port"], "does not go with --jop, whose port is --vnc-port.")
    else:
        _refuse(_ONLY_JOP, "is for the JOP desk. Add --jop, or leave it out.")
    desk = _jop(look, vnc_port, password_env) if jop else None
    planted = check_defects(defects)
    axes = parse_axes(dialect)
    loaded = load_station(station, syntax_only=unchecked)

    def ready(rig: str) -> None:
        click.echo(rig, nl=False)
        if not until_stdin_closes:
            faults = f", with {', '.join(sorted(planted))} planted" if planted else ""
            name = printable(loaded.station.name)
            click.echo(f"The virtual unit is running {name}{faults}. Ctrl-C stops it.", err=True)

    if stepped:
        work = serve_stepped(
            loaded.station,
            ready=ready,
            port=port,
            defects=planted,
            until_stdin_closes=until_stdin_closes,
        )
        run_on(WallLoop(), work)
        return
    link: ServedLink
    if dialect if kind == "can" else profile or buses:
        raise click.UsageError("--dialect is for SIMCAN; --profile and --bus are for --link can.")
    if kind == "can":
        from bench.links.cassettes.profile import ASSUMED, load_profile
        from bench.links.cassettes.settings import parse_bus
        from bench.virtual.can_server import ServedCan

        frames = load_profile(profile or ASSUMED)
        link = ServedCan(loaded.station, frames, tuple(map(parse_bus, buses)), port)
    else:
        link = ServedSimcan(default_dialect(loaded.station, **axes), port)

    work = serve(
        loaded.station,
        link,
        ready=ready,
        operator_port=operator_port,
        desk=desk,
        defects=planted,
        until_stdin_closes=until_stdin_closes,
    )
    run_on(WallLoop(), work)
