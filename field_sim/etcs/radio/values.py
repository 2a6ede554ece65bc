"""The kinds of variable: how wide, which codes are spare, and what the others mean."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

#: Metres in one step of a distance, by Q_SCALE.
SCALES = (0.1, 1.0, 10.0)
GROUPS_PER_COUNTRY = 1 << 14

Rule = Callable[[int, float], str | None]


@dataclass(frozen=True, slots=True)
class Variable:
    """`special` names single codes; `rule` words any other, given the scale, or finds it spare."""

    bits: int
    special: Mapping[int, str]
    rule: Rule = lambda raw, scale: None
    signed: bool = False

    def meaning(self, raw: int, scale: float = 1.0) -> str | None:
        """What the code stands for ("" for a plain number), or None if it is spare."""
        return self.special[raw] if raw in self.special else self.rule(raw, scale)


def _all_ones(bits: int, meaning: str) -> dict[int, str]:
    return {(1 << bits) - 1: meaning} if meaning else {}


def signed(raw: int, bits: int = 16) -> int:
    """The value of a code in two's complement."""
    return raw - (1 << bits) if raw >> (bits - 1) else raw


def number(bits: int, ones: str = "") -> Variable:
    """An identity or a count. `ones` is the meaning of the highest code, here and below."""
    return Variable(bits, _all_ones(bits, ones), lambda raw, scale: "")


def codes(bits: int, meanings: str) -> Variable:
    """Meanings for the codes from 0 up, parted by `|`. A `-` and all later codes are spare."""
    words = (word.strip() for word in meanings.split("|"))
    return Variable(bits, {code: word for code, word in enumerate(words) if word != "-"})


def steps(
    bits: int,
    step: float,
    unit: str = "",
    ones: str = "",
    *,
    up_to: int | None = None,
    special: Mapping[int, str] | None = None,
) -> Variable:
    """A quantity in equal steps, from code 0 to code `up_to`."""

    def rule(raw: int, scale: float) -> str | None:
        return f"{raw * step:.12g} {unit}".strip() if up_to is None or raw <= up_to else None

    return Variable(bits, {**_all_ones(bits, ones), **(special or {})}, rule)


def speed(ones: str = "", special: Mapping[int, str] | None = None) -> Variable:
    """0 to 600 km/h."""
    return steps(7, 5, "km/h", ones, up_to=120, special=special)


def distance(ones: str = "") -> Variable:
    """A distance or a length, in the steps of the latest Q_SCALE."""
    return Variable(15, _all_ones(15, ones), lambda raw, scale: f"{raw * scale:.12g} m")


def shift() -> Variable:
    """A distance that may be negative."""
    return Variable(16, {}, lambda raw, scale: f"{signed(raw) * scale:.12g} m", signed=True)


def flags(bits: int, meanings: str, zero: str | None = "none") -> Variable:
    """Meanings for the bits from the lowest up. A code with any higher bit is spare."""
    words = [word.strip() for word in meanings.split("|")]

    def rule(raw: int, scale: float) -> str | None:
        if raw >> len(words):
            return None
        return ", ".join(word for bit, word in enumerate(words) if raw >> bit & 1) or zero

    return Variable(bits, {}, rule)


def digits(bits: int, ones: str = "") -> Variable:
    """Binary coded decimal, with F for an unused digit. A to E are spare."""

    def rule(raw: int, scale: float) -> str | None:
        text = f"{raw:0{bits // 4}x}".replace("f", "")
        return text if text.isdigit() else None

    return Variable(bits, _all_ones(bits, ones), rule)


def balise_group(ones: str = "") -> Variable:
    """NID_C and NID_BG in one."""

    def rule(raw: int, scale: float) -> str:
        return "country {}, group {}".format(*divmod(raw, GROUPS_PER_COUNTRY))

    return Variable(24, _all_ones(24, ones), rule)


def system_version() -> Variable:
    """X in the top three bits and Y in the low four. There is no 1.2 or later 1.Y."""
    return Variable(7, {}, lambda raw, scale: None if 18 <= raw <= 31 else f"{raw >> 4}.{raw & 15}")
