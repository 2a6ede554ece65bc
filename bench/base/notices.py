"""Warnings about a file whose reader returns no list of problems."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from bench.base.errors import Problem, printable

_HEARER: ContextVar[Callable[[Problem], object] | None] = ContextVar("hearer", default=None)
_TOLD: ContextVar[list[Problem] | None] = ContextVar("told", default=None)


def notify(problem: Problem) -> None:
    """Tell the innermost hearer. With none, as under pytest, it is a Python warning."""
    if hearer := _HEARER.get():
        hearer(problem)
    else:
        remember([problem])
        warnings.warn(printable(str(problem)), stacklevel=2)


@contextmanager
def notices_to(hearer: Callable[[Problem], object]) -> Iterator[None]:
    token = _HEARER.set(hearer)
    try:
        yield
    finally:
        _HEARER.reset(token)


def remember(problems: Iterable[Problem]) -> None:
    """The user has been warned of these, and so a record that begins later must hold them."""
    if (told := _TOLD.get()) is not None:
        told.extend(problems)


def remembered() -> list[Problem]:
    return list(_TOLD.get() or ())


@contextmanager
def remembering(earlier: Iterable[Problem] = ()) -> Iterator[None]:
    token = _TOLD.set(list(earlier))
    try:
        yield
    finally:
        _TOLD.reset(token)
