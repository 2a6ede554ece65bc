"""Ways to plant an error in the virtual unit's classes, and never in the station's data."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

from pytest import MonkeyPatch

from bench.virtual.routes import Route

Plant = Callable[[MonkeyPatch], None]


def instead_of(owner: Any, name: str) -> Callable[[Callable[..., Any]], Plant]:
    """Turn a function into a plant. It gets the sound method, and then that method's arguments."""

    def decorate(wrong: Callable[..., Any]) -> Plant:
        def plant(patch: MonkeyPatch) -> None:
            sound = getattr(owner, name)
            is_property = isinstance(sound, property)
            function = sound.fget if is_property else sound

            @wraps(function)
            def method(*args: Any, **kwargs: Any) -> Any:
                return wrong(function, *args, **kwargs)

            patch.setattr(owner, name, property(method) if is_property else method)

        return plant

    return decorate


def wrong_row(name: str, **columns: Any) -> Plant:
    """The unit works from its own copy of one row of the locking table, with these changes."""

    @instead_of(Route, "__init__")
    def plant(sound, route, plan, *args):
        sound(route, replace(plan, **columns) if plan.name == name else plan, *args)

    return plant


def together(*plants: Plant) -> Plant:
    """One plant made of several."""

    def plant(patch: MonkeyPatch) -> None:
        for part in plants:
            part(patch)

    return plant
