"""Stopping distances by UIC 544-1."""

# Speed in km/h: C and D of s = C / (lambda + D). Nothing is defined between these speeds.
_CONSTANTS = {
    100: (61300, 8.9),
    120: (91633, 11.6),
    140: (130995, 11.6),
    150: (152640, 11.6),
    160: (176714, 11.6),
    180: (228219, 11.6),
    200: (287620, 11.6),
}


def uic_distances(percentage: float) -> dict[int, float]:
    """Metres to a stop on level track, from each speed (km/h) that has constants."""
    return {speed: c / (percentage + d) for speed, (c, d) in _CONSTANTS.items()}
