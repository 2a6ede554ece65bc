"""A rig's `link:` block for SIMCAN. Only the poll period is published; the rest is assumed."""

from typing import Annotated, Literal

from pydantic import Field

from bench.config.quantities import Duration, Settings, Whole
from bench.links.simcan.codec import Dialect

Port = Annotated[Whole, Field(ge=1, le=65535)]
Period = Annotated[Duration, Field(ge=0.001)]


class DialectSettings(Settings):
    """No axis has a default, because a wrong dialect sets the wrong inputs."""

    encoding: Literal["binary", "hex"]
    states: Literal["bytes", "bits-lsb", "bits-msb"]
    numbers: Literal["plain", "bcd"]
    first: Annotated[Whole, Field(ge=0, le=1)]
    width: Annotated[Whole, Field(ge=1, le=2)]

    def dialect(self) -> Dialect:
        return Dialect(**self.model_dump())


class Timing(Settings):
    poll: Period = 0.2
    timeout: Period = 0.1
    """How long a reply is waited for."""
    max_reply_age: Duration = 0.1
    """No datagram, or copy of one, arrives later than this after its request was sent."""
    keep_alive: Period = 1.0
    down_after: Period = 3.0


class SimcanSettings(Timing):
    host: Annotated[str, Field(min_length=1)]
    port: Port
    local_port: Port | None = None
    dialect: DialectSettings
