"""The keys of a profile. Every default is our assumption: the maker publishes none of this."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from bench.config.quantities import Duration, Flag, Settings, Whole

ASSUMED = "assumed"
"""The name of the profile that comes with the bench."""


def _any_base(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = value.strip().lower()
    try:
        return int(text, 0 if text.lstrip("+-")[:2] in ("0x", "0b") else 10)
    except ValueError:
        raise ValueError(f"'{value[:40]}' is not a whole number such as 33 or 0x21") from None


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


Code = Annotated[int, BeforeValidator(_any_base)]
Natural = Annotated[int, Field(ge=0), BeforeValidator(_any_base)]
Slot = Annotated[Whole, Field(ge=0, le=1023)]
Period = Annotated[Duration, Field(ge=0.001)]


class FrameKeys(Settings):
    """Which message of the DBC file does a job, and which of its signals mean what."""

    message: str
    data: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    enable: str | None = None
    test: str | None = None
    slot: str | None = None
    counter: str | None = None
    checksum: str | None = None
    fixed: dict[str, Natural] = Field(default_factory=dict)


class FramesKeys(Settings):
    inputs: FrameKeys
    outputs: FrameKeys
    enable: FrameKeys | None = None
    acknowledge: FrameKeys | None = None


class Addressing(Settings):
    first_slot: Slot = 1
    last_slot: Slot = 32
    id_step: Code = 1
    first_input_slot: Slot | None = None
    first_output_slot: Slot | None = None
    spare_inputs: tuple[Slot, ...] = ()
    spare_outputs: tuple[Slot, ...] = ()


class Inverse(Settings):
    inverts: Literal["data", "frame"] = "data"
    id_offset: Code = 0


class Timing(Settings):
    cycle: Period = 0.1
    timeout: Period = 0.5
    skew: Duration = 0.2
    test_every: Period = 1.0
    test_pulse: Duration = 0.0
    restart: Period = 2.0
    send_inputs: Literal["cyclic", "on-request"] = "cyclic"


class Counter(Settings):
    first: Natural = 0
    last: Natural | None = None
    step: Annotated[Whole, Field(ge=1)] = 1
    acknowledge: Literal["own", "echo"] = "own"


class Crc(Settings):
    poly: Natural
    init: Natural = 0
    reflect_in: Flag = False
    reflect_out: Flag = False
    xor_out: Natural = 0
    with_id: Literal["no", "big-endian", "little-endian"] = "no"


class ChecksumKeys(Settings):
    crc: Crc | None = None
    plug_in: str | None = None
    covers: Literal["other-bytes", "zeroed-frame"] = "other-bytes"


class ProfileKeys(Settings):
    name: str
    assumed: Flag = True
    dbc: str
    frames: FramesKeys
    addressing: Addressing = Addressing()
    inverse: Inverse = Inverse()
    timing: Timing = Timing()
    counter: Counter = Counter()
    checksum: ChecksumKeys = ChecksumKeys()
