"""Why the first contact with a unit failed, from what was heard."""

from bench.links.cassettes.layouts import WIDTHS
from bench.links.cassettes.rack import Rack

_SWAPPED = "the buses are swapped. Exchange `direct` and `inverse`, or the cables."
_LISTEN = "`k2002-bench listen` shows the traffic without transmitting."


def why_not_to_answer(rack: Rack) -> str:
    """What is wrong although the unit's frames fit, or nothing."""
    if rack.strays["from another cassette"]:
        return "something else already answers as the cassettes. Unplug them, and SIMCAN."
    # With one identifier for both buses, swapped cables turn every 0 into a sound 1.
    unused = [
        card.energised >> bit & 1
        for card in rack.outputs.values()
        for bit in range(WIDTHS["outputs"])
        if bit not in card.wires
    ]
    if len(unused) > 3 and all(unused):
        return f"every unused output is commanded, so {_SWAPPED}"
    return ""


def why_no_contact(rack: Rack) -> str:
    """The cause and the remedy."""
    strays = rack.strays
    if reason := why_not_to_answer(rack):
        return reason
    if strays["on the other bus"]:
        return _SWAPPED
    for flaw in ("bad checksum", "wrong length"):
        if strays[flaw]:
            return f"the unit's frames do not fit the profile ({flaw}). {_LISTEN}"
    missed = [card for card in rack.outputs.values() if card.trouble]
    if len(missed) < len(rack.outputs) or any(max(card.heard) >= 0 for card in missed):
        return f"{missed[0].name}: {missed[0].trouble}. {_LISTEN}" if missed else _LISTEN
    if rack.strangers:
        names = ", ".join(sorted(rack.strangers)[:6])
        return f"the unit addresses {names}, but no output cassette of the I/O table. {_LISTEN}"
    if strays["unknown"]:
        return f"no frame on the buses fits the profile. {_LISTEN}"
    return "nothing was heard. Check the cables and the bit rate, and that the unit is running."
