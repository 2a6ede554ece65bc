"""Work on a whole station's state, which is the same at the start of most scenarios."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, TypeVarTuple

T = TypeVar("T")
Given = TypeVarTuple("Given")


def as_last_time(work: Callable[[*Given], T]) -> Callable[[*Given], T]:
    """For equal arguments, the last result again, which nobody may change.

    Unlike `lru_cache` it takes dicts and lists, and comparing those is many times faster than
    going through them. What they hold must not change in place.
    """
    last: tuple[tuple[Any, ...], T] | None = None

    @wraps(work)
    def remembering(*given: *Given) -> T:
        nonlocal last
        known, now = last, tuple[Any, ...](given)
        if known is None or known[0] != now:
            kept = tuple(each.copy() if isinstance(each, dict | list) else each for each in now)
            known = last = kept, work(*given)
        return known[1]

    return remembering
