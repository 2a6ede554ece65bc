"""A rig's `link:` block for the stepped link."""

from typing import Annotated

from pydantic import Field

from bench.config.quantities import Duration, Settings, Whole


class SteppedSettings(Settings):
    host: Annotated[str, Field(min_length=1)]
    port: Annotated[Whole, Field(ge=1, le=65535)]
    timeout: Annotated[Duration, Field(ge=0.001)] = 10.0
    """How long one reply may take, by the wall clock."""
    poll: Annotated[Duration, Field(ge=0.001)] = 0.2
    """How often a screen that may have changed is read, in simulated time."""
