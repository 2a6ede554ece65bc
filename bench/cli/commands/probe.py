"""`k2002-bench probe`."""

import click


def _address(ctx: click.Context, param: click.Parameter, text: str) -> tuple[str, int]:
    host, _, port = text.strip().rpartition(":")
    if not (host and port.isascii() and port.isdigit() and len(port) < 6 and 0 < int(port) < 65536):
        raise click.BadParameter("give the module's address and UDP port, such as 127.0.0.1:5020")
    return host.strip("[]"), int(port)


def _timeout(ctx: click.Context, param: click.Parameter, text: str) -> float:
    from field_sim.numerals import beyond_doubt, parse_duration

    try:
        seconds = beyond_doubt(parse_duration, text, 60)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    if not 0.001 <= seconds <= 60:
        raise click.BadParameter("give a time from 1ms to 60s")
    return seconds


@click.command()
@click.argument("address", metavar="HOST:PORT", callback=_address)
@click.option(
    "--write",
    type=click.IntRange(1, 65535),
    metavar="INPUT",
    help="Allow trial sets, aimed at this input of the I/O table. One over 16 touches the fewest.",
)
@click.option(
    "--local-port",
    type=click.IntRange(1, 65535),
    metavar="PORT",
    help="Send from this port, for a module that answers to no other.",
)
@click.option(
    "--timeout",
    default="500ms",
    show_default=True,
    metavar="TIME",
    callback=_timeout,
    help="How long a reply, or the effect of a set, may take.",
)
@click.pass_context
def command(
    ctx: click.Context,
    address: tuple[str, int],
    write: int | None,
    local_port: int | None,
    timeout: float,
) -> None:
    """Find a SIMCAN module's dialect, and print a rig's link block.

    It only reads, unless given --write. A trial set in the wrong dialect lands on another input,
    so use --write only on a unit that controls nothing. Every input that changes is named and
    put back.
    """
    import signal
    import threading

    from bench.commissioning.probe import report as probe_report
    from bench.commissioning.probe.search import probe

    host, port = address
    if write and threading.current_thread() is threading.main_thread():
        # SIGTERM must put the inputs back, as Ctrl-C does.
        before = signal.signal(signal.SIGTERM, signal.default_int_handler)
        ctx.call_on_close(lambda: signal.signal(signal.SIGTERM, before))
    findings = probe(host, port, write=write, local_port=local_port or 0, timeout=timeout)
    click.echo(probe_report.link_block(findings, host, port, local_port or 0))
    for line in probe_report.messages(findings):
        click.echo(line, err=True)
    ctx.exit(probe_report.exit_code(findings))
