"""What every link does for the session. Inputs and outputs are the unit's, by table number."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Protocol

from pydantic import BaseModel

from bench.base.timing import Bracket
from field_sim.layout import Station


class LinkListener(Protocol):
    """The session, as a link sees it. Call it on the session's loop; times are that loop's."""

    def outputs_sampled(self, changed: Mapping[int, int], read: Bracket, skipped: float) -> None:
        """The outputs were read at some instant of `read`. Call it for every sample.

        `changed` has the levels that differ from the sample before, and all of them the first
        time. `skipped` is the simulated time that the link's `Ticker` has jumped over in all.
        """

    def inputs_delivered(self, levels: Mapping[int, int], when: Bracket) -> None:
        """The unit got these levels between their first send and their confirmation."""

    def link_event(self, what: str, **detail: object) -> None:
        """Something for the record, which spoils no verdict."""

    def link_doubted(self, reason: str) -> None:
        """Times measured lately may be wrong. The scenario cannot pass."""

    def link_disturbed(self, reason: str) -> None:
        """The unit saw inputs that the bench did not mean. The scenario ends in `error`."""

    def link_failed(self, reason: str) -> None:
        """The link is down for good. The run ends with exit 3."""


@dataclass(frozen=True)
class LinkContext:
    station: Station
    listener: LinkListener
    folder: Path | None = None
    """The run's folder, for a log of the traffic."""


class Link(ABC):
    """A way to a unit's inputs and outputs. The `link:` block of a rig fills its `Settings`."""

    Settings: ClassVar[type[BaseModel]]

    def __init__(self, settings: Any, context: LinkContext) -> None:
        self.settings = settings
        self.context = context

    @classmethod
    def with_files(cls, settings: Any, folder: Path) -> tuple[Any, tuple[Path, ...]]:
        """The settings with paths counted from the rig's folder, and the files that they name.

        Raises `InputError` if one of those is faulty.
        """
        return settings, ()

    @classmethod
    def address(cls, settings: Any) -> str:
        """What only one bench on this machine may use at a time; empty if there is nothing."""
        return ""

    @classmethod
    def misfits(cls, settings: Any, station: Station) -> list[str]:
        """Why these settings cannot serve this station, each with its remedy."""
        return []

    @abstractmethod
    async def open(self) -> Mapping[int, int]:
        """Connect, report a first sample of the outputs, and go on sampling. Sets no input.

        Returns the inputs as found, or nothing if they cannot be read. Raises `RigError`.
        """

    @abstractmethod
    def set_inputs(self, levels: Mapping[int, int]) -> None:
        """Queue these levels. Every change is delivered, in order, and then reported."""

    @abstractmethod
    async def confirmed(self) -> None:
        """Wait until everything queued so far is delivered. Raises `RigError`; never hangs."""

    async def verify(self) -> None:
        """Make sure that the unit still has the inputs as set, before it is given a verdict."""
        await self.confirmed()

    def cut(self, down: bool) -> None:
        """Stop all traffic on purpose, or go on with it."""
        raise NotImplementedError

    def repair_all(self) -> None:  # noqa: B027
        """End the faults that steps have given the link itself."""

    async def recover(self) -> bool:
        """Repair the link, let the unit notice, and say whether it works again."""
        return True

    @abstractmethod
    async def close(self) -> None:
        """Stop, and let go of the hardware. Safe to call after a failed `open`."""

    def quality(self) -> dict[str, float]:
        """Counts and times that say how well the link did, for the report."""
        return {}
