"""The names of colours. They go by hue and are never learnt, so a wrong colour stays wrong."""

import colorsys
from collections.abc import Sequence

import numpy as np

LUMA = np.array([0.299, 0.587, 0.114], np.float32)
"""JPEG keeps brightness for each pixel, and colour only roughly."""
BLACK, GREY, VIOLET = "black", "grey", "violet"
UNSURE = "?"

_HUES = {22: "red", 75: "brown", 155: "green", 200: "turquoise", 265: "blue", 335: VIOLET}
"""By the angle at which each ends."""
_DARK = 50
_PLAIN, _COLOURED = 0.2, 0.27
"""Saturations. Between them lies grey that a neighbour's colour has run into."""


def colour_of(rgb: Sequence[float], grey: float) -> str:
    """`grey` is the brightness of this desk's grey."""
    hue, saturation, top = colorsys.rgb_to_hsv(*rgb)
    if top < _DARK:
        return BLACK
    if saturation >= _COLOURED:
        return next((name for end, name in _HUES.items() if hue * 360 < end), "red")
    brightness = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2]
    if saturation > _PLAIN or brightness < 0.55 * grey:
        return UNSURE
    return "white" if brightness > grey + max(20, 0.36 * (255 - grey)) else GREY
