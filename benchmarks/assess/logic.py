"""A private copy of the virtual unit's logic, in memory, with one module's source replaced."""

import builtins
import contextlib
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType, SimpleNamespace
from unittest import mock

from bench.virtual import unit

FOLDER = Path(unit.__file__).parent
MUTATED = (
    *("routes", "passage", "conflicts", "points", "signals", "aspects", "crossings", "local"),
    *("sections", "commands", "core", "element"),
)
_COPIED = (*MUTATED, "elements", "screen")
"""With those that import them."""
_PACKAGE = "bench.virtual"


@cache
def source_of(module: str) -> str:
    return (FOLDER / f"{module}.py").read_text(encoding="utf-8")


@cache
def _sound(module: str) -> CodeType:
    return compile(source_of(module), module, "exec")


def build(replaced: Mapping[str, str]) -> type:
    """The class `Interlocking`. In its code, a file's name is the bare name of the module."""
    modules: dict[str, ModuleType] = {}

    def load(name: str) -> ModuleType:
        if name not in modules:
            module = modules[name] = ModuleType(f"{_PACKAGE}.{name}")
            vars(module)["__builtins__"] = {**vars(builtins), "__import__": import_}
            code = compile(replaced[name], name, "exec") if name in replaced else _sound(name)
            exec(code, vars(module))
        return modules[name]

    def import_(name, scope=None, local=None, names=(), level=0):
        if name == _PACKAGE:
            return SimpleNamespace(**{each: load(each) for each in names})
        if name.removeprefix(f"{_PACKAGE}.") in _COPIED:
            return load(name.removeprefix(f"{_PACKAGE}."))
        return __import__(name, scope, local, names, level)

    return load("core").Interlocking


@contextlib.contextmanager
def installed(logic: type) -> Iterator[None]:
    """Meanwhile, each new virtual unit has this logic."""
    with mock.patch.object(unit, "Interlocking", logic):
        yield
