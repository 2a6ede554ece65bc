"""The `link:` block of a rig with `kind: can`."""

import difflib
import importlib
import inspect
import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator, model_validator

from bench.base.errors import InputError, Problem, suggest
from bench.config.quantities import Duration, Flag, Settings, Whole
from bench.links.cassettes.profile_file import ASSUMED
from bench.links.cassettes.rates import check_rate
from field_sim.numerals import doubt_about, doubts, parse_number


class BusSettings(BaseModel):
    """One python-can bus. Keys beyond these two go to the interface as its options."""

    model_config = ConfigDict(frozen=True, extra="allow")

    interface: str
    channel: Annotated[str, Field(min_length=1)]
    _bitrate: int | None = None

    @field_validator("interface")
    @classmethod
    def _known(cls, name: str) -> str:
        from can.interfaces import BACKENDS

        if name not in BACKENDS:
            raise ValueError(f"python-can has no interface {name}. {suggest(name, BACKENDS)}")
        return name

    @model_validator(mode="after")
    def _spelt_right(self) -> Self:
        # python-can takes any keyword in silence, so `bitrat` would leave the bit rate unset.
        known = _options_of(self.interface) if self.model_extra else set()
        for name in (self.model_extra or {}).keys() - known:
            if close := difflib.get_close_matches(name, known, n=1, cutoff=0.85):
                raise ValueError(f"{self.interface} has no option {name}. Did you mean {close[0]}?")
        for value in (self.model_extra or {}).values():
            if isinstance(value, str) and (doubt := doubt_about(value)):
                parse_number(doubt.digits)  # so that a rig's 115.200 gets its warning
        return self

    @model_validator(mode="after")
    def _no_guess(self) -> Self:
        self._bitrate = check_rate(self.interface, self.channel, self.options)
        return self

    @property
    def bitrate(self) -> int | None:
        """Where the settings or the kernel tell it."""
        return self._bitrate

    @property
    def options(self) -> dict[str, Any]:
        return {name: _typed(value) for name, value in (self.model_extra or {}).items()}

    @property
    def place(self) -> str:
        """What tells this bus from every other that the machine can reach."""
        keys = ("host", "port", "serial", "unique_hardware_id", "device_id", "index", "app_name")
        return " ".join([str(self), *(str(self.options[k]) for k in keys if k in self.options)])

    def __str__(self) -> str:
        return f"{self.interface} {self.channel}"


class CanTiming(Settings):
    latency: Duration = 0.02
    """The longest that a frame takes between the bus and python-can, either way (assumed)."""
    down_after: Annotated[Duration, Field(gt=0)] = 3.0
    """How long the unit may stay silent, or an adapter refuse frames, before the link is down."""
    wait_for_unit: Flag = True
    """Transmit nothing until the unit's own frames are seen to fit the profile."""


class CanSettings(CanTiming):
    profile: str
    """A file, or `assumed`. There is no default: a guess must never reach a real unit."""
    direct: BusSettings
    inverse: BusSettings
    error_frames: Annotated[Whole, Field(ge=0)] = 0
    """How many error frames a run tolerates."""

    def beside(self, folder: Path) -> Self:
        """With the profile's path counted from the rig's folder."""
        if self.profile == ASSUMED:
            return self
        return self.model_copy(update={"profile": str(folder / self.profile.replace("\\", "/"))})

    @property
    def buses(self) -> tuple[BusSettings, BusSettings]:
        return self.direct, self.inverse

    @model_validator(mode="after")
    def _two_buses(self) -> Self:
        if self.direct == self.inverse:
            raise ValueError("`direct` and `inverse` are the same bus; the unit has two")
        return self


def parse_bus(text: str) -> BusSettings:
    """A bus from the command line: `INTERFACE:CHANNEL[,option=value...]`. Raises InputError."""
    where, *options = text.split(",")
    interface, _, channel = where.partition(":")
    remedy = "For example: socketcan:can0, or slcan:COM3,bitrate=250000."
    if not channel or not all("=" in option for option in options):
        raise InputError(Problem("--bus", None, f"'{text}' is not INTERFACE:CHANNEL", remedy))
    pairs = {key.strip(): value.strip() for key, _, value in (o.partition("=") for o in options)}
    try:
        with doubts() as doubted:
            bus = BusSettings.model_validate({**pairs, "interface": interface, "channel": channel})
    except ValidationError as error:
        cause, _, remedy = error.errors()[0]["msg"].removeprefix("Value error, ").partition(". ")
        raise InputError(Problem("--bus", None, cause, remedy)) from None
    if doubted:
        raise InputError(Problem("--bus", None, str(doubted[0]), doubted[0].remedy))
    return bus


def _typed(value: Any) -> Any:
    """Every scalar of a rig is text; python-can wants numbers and truth values."""
    if isinstance(value, dict):
        return {key: _typed(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [_typed(inner) for inner in value]
    if not isinstance(value, str):
        return value
    if re.fullmatch(r"-?(0|[1-9][0-9]{0,17})|0x[0-9a-fA-F]+", value):
        return int(value, 0)
    if re.fullmatch(r"-?[0-9]*\.[0-9]+", value):
        return float(value)
    return {"true": True, "yes": True, "false": False, "no": False}.get(value.lower(), value)


def _options_of(interface: str) -> set[str]:
    """The options that an interface declares or documents; none if it cannot be loaded here."""
    from can.interfaces import BACKENDS

    module, name = BACKENDS[interface]
    try:
        start = getattr(importlib.import_module(module), name).__init__
    except Exception:
        return set()
    documented = re.findall(r":param (?:\S+ )?(\w+):", start.__doc__ or "")
    return {*inspect.signature(start).parameters, *documented}
