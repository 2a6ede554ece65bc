"""A command group made of the modules in a package."""

import importlib
import pkgutil
from functools import cached_property

import click


class PackageGroup(click.Group):
    """Each module of `package` is one command; a name that starts with `_` is not."""

    package: str

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self._names)

    @cached_property
    def _names(self) -> list[str]:
        modules = pkgutil.iter_modules(importlib.import_module(self.package).__path__)
        return sorted(m.name.replace("_", "-") for m in modules if not m.name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{self.package}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command
