"""CAN frames as plain values, the two buses, and the words that steps use for them."""

EXTENDED = 1 << 31
"""Set in an identifier of 29 bits, as DBC files and SocketCAN do."""
ERROR = 1 << 29
"""Set in the identifier of an error frame."""
REMOTE = 1 << 30
ID_BITS = ERROR - 1
LOST_ARBITRATION, BUS_OFF, BUS_ERROR, WITH_COUNTERS = 0x02, 0x40, 0x80, 0x200
"""In the identifier of an error frame, as SocketCAN has them."""
VIRTUAL_CHANNEL = "k2002-virtual"
"""A socketcand channel that only the virtual unit's server has."""

DIRECT, INVERSE = BUSES = (0, 1)
BUS_NAMES = ("CAN", "CAN\\")
BUS_WORDS = {"CAN": DIRECT, "CAN\\": INVERSE, "direct": DIRECT, "inverse": INVERSE}
FAULT_KINDS = (
    "silent",
    "disagree",
    "frozen-counter",
    "bad-checksum",
    "wrong-address",
    "failed-test",
    "restart",
)

Frame = tuple[int, int, bytes]
"""Bus, identifier, data."""


def spell(identifier: int) -> str:
    """An identifier as candump writes it: three hex digits, or eight."""
    if identifier & (EXTENDED | ERROR):
        return f"{identifier & (ID_BITS | ERROR):08X}"
    return f"{identifier & ID_BITS:03X}"


def is_lost_arbitration(identifier: int) -> bool:
    """Two nodes began to send at once, and one waits. That is how CAN works, and no fault."""
    return identifier & ~WITH_COUNTERS == ERROR | LOST_ARBITRATION


def channels(bits: int) -> list[int]:
    """The channels, counted from 1, whose bit is set."""
    return [n + 1 for n in range(bits.bit_length()) if bits >> n & 1]
