"""What every operator's desk does for the session."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import BaseModel, Field

from bench.base.errors import RigError
from bench.config.quantities import Duration, Settings

UNKNOWN = "unknown"
"""The reason that a desk gives for a unit or a command that it does not know."""


class Reply(NamedTuple):
    ok: bool | None
    """None if the desk cannot tell what came of the command."""
    reason: str = ""

    @property
    def refused(self) -> bool:
        return self.ok is not None and not self.ok

    @property
    def unknown(self) -> bool:
        return self.refused and self.reason.strip().casefold() == UNKNOWN


class DeskDropped(RigError):
    """One request failed, and a command may or may not have been given. The next may work."""


class NotGiven(DeskDropped):
    """The desk could not be worked, and the command was certainly not given."""


class DeskSettings(Settings):
    poll: Annotated[Duration, Field(ge=0.001)] = 0.2
    """How often the screen is read."""
    timeout: Annotated[Duration, Field(ge=0.001)] = 2.0
    """How long one request may take."""
    down_after: Duration = 3.0
    """How long requests may keep failing before the run ends."""


class Desk(ABC):
    """A way to command the unit and read its screen. A rig's `operator:` block fills `Settings`.

    The session makes one request at a time.
    """

    Settings: ClassVar[type[BaseModel]] = DeskSettings
    shares_screens: ClassVar[bool] = False
    """`screen` returns the same object again only if nothing has changed, which saves work."""

    def __init__(self, settings: Any) -> None:
        self.settings = settings

    @abstractmethod
    async def command(self, unit: str, command: str) -> Reply:
        """Give a command, and return once the desk has taken or refused it."""

    async def route(self, signal: str, command: str, to: str) -> Reply:
        """Ask for a route by its ends: `command` is VC for a train and PC for a shunt move."""
        return Reply(False, UNKNOWN)

    @abstractmethod
    async def screen(self) -> Mapping[str, Any]:
        """What the screen shows now: `units` and `alarms`, as on the operator link."""

    def watch(self, shown: Callable[[Mapping[str, Any], float], None]) -> None:  # noqa: B027
        """A desk that knows when its screen changes may give `shown` a screen and its instant."""

    async def close(self) -> None:  # noqa: B027 (most desks hold nothing)
        """Let go of whatever the desk holds."""


class LocalDesk(ABC):
    """The virtual unit's desk in this process. It is no plug-in's to be."""

    settings: DeskSettings

    @abstractmethod
    def give(self, unit: str, command: str, to: str) -> Reply: ...

    @abstractmethod
    def changes(self) -> tuple[dict[str, Any], dict[str, tuple[str, ...]] | None] | None:
        """The units that may look other than when it was last asked, and all alarms; or None."""


class PictureSettings(Settings):
    timeout: Annotated[Duration, Field(ge=0.001)] = 2.0
    """How long the desk may take to answer a gesture, besides the picture's lag."""
    down_after: Annotated[Duration, Field(ge=0.001)] = 20.0
    """How long there may be no live picture before the run ends."""


class PictureDesk:
    """A desk that is worked by its picture, mouse and keyboard. It is no plug-in's to be."""


AnyDesk = Desk | LocalDesk | PictureDesk
