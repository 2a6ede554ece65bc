"""The templates, in which a user's text is always text."""

from collections.abc import Callable
from functools import cache
from typing import Any

import jinja2
from markupsafe import Markup

from bench.base.errors import printable
from bench.base.language import _, plural, speech
from bench.base.retelling import term, told
from bench.config.quantities import format_duration
from bench.reports.facts import clock
from bench.reports.names import faults


@cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    made.filters.update(duration=format_duration, n=lambda x: f"{x:.1f}")
    for worded in (told, clock, faults, instant):
        made.filters[worded.__name__] = _when_rendered(worded)
    made.globals.update(_=_, plural=plural, term=term, speech=speech)
    return made


def _when_rendered(worded: Callable[[Any], str]) -> Callable[..., str]:
    """Jinja would work out a filter of a constant once, in the language of the first report."""
    return jinja2.pass_context(lambda context, value: worded(value))


@cache
def macro(template: str, name: str) -> Callable[..., Markup]:
    found: Callable[..., Markup] = getattr(environment().get_template(template).module, name)
    return found


def source(name: str) -> Markup:
    """One of our own files, as it is."""
    loader: Any = environment().loader
    return Markup(loader.get_source(environment(), name)[0])


def instant(seconds: float) -> str:
    return told(f"{seconds:.2f} s")
