"""The entry point: finds the command, and turns our errors into messages and exit codes."""

import gc
import io
import os
import sys
from functools import cache

import click

from bench._version import __version__
from bench.cli.groups import PackageGroup


class _Commands(PackageGroup):
    package = "bench.cli.commands"

    def invoke(self, ctx: click.Context) -> object:
        from bench.base.errors import BenchError, Problem, printable
        from bench.base.notices import notices_to, remember, remembering
        from bench.base.terminal import put_out

        @cache
        def tell(notice: Problem) -> None:
            """Once each, though a file may be read twice."""
            remember([notice])
            put_out(lambda: click.echo(printable(str(notice)), err=True))

        try:
            with remembering(), notices_to(tell):
                return super().invoke(ctx)
        except BenchError as error:
            for line in error.lines():
                click.echo(printable(line), err=True)
            ctx.exit(error.exit_code)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(3)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="k2002-bench")
def cli() -> None:
    """A test bench for the K-2002 railway interlocking.

    Start with `k2002-bench run`, which runs the bundled scenarios against the virtual unit.
    """


def main() -> None:
    # Nothing here does linear algebra, and numpy starts faster without a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Most objects die young and by their count, so looking for cycles often is wasted work.
    gc.set_threshold(20_000)
    for stream in (sys.stdout, sys.stderr):
        # A Western code page has no Ž: show an escape rather than crash or print Z.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        cli(prog_name="k2002-bench")
    finally:
        # Python need not search all objects for cycles on its way out.
        gc.freeze()
