"""The part of a rig file that does not depend on the kind of link or desk."""

from typing import Annotated

from pydantic import Field

from bench.config.quantities import Duration, Flag, Settings


class Limits(Settings):
    """How expectations are judged. Both defaults are assumed."""

    within: Annotated[Duration, Field(gt=0)] = 10.0
    """The time of an expectation that states none."""
    max_gap: Annotated[Duration, Field(gt=0)] = 1.0
    """With a longer gap between two samples, nothing is known to have held throughout."""


class TopLevel(Limits):
    """A rig file's single values."""

    virtual: Flag = False
    """It leads to the virtual unit, so a run on it is no evidence about a real one."""

    def limits(self) -> Limits:
        return Limits(**self.model_dump(exclude={"virtual"}))
