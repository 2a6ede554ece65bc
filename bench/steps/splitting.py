"""A step's line into words, keeping each of the station's names whole and as it is spelt."""

import re
from functools import lru_cache

from field_sim.layout import Station

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_QUOTE_OR_DASH = re.compile(r'["−–]')
_ODD = re.compile(r'[\s"−–]')


def split(text: str, station: Station) -> list[str]:
    odd, words, at = _odd_names(station), list[str](), 0
    if not odd and not _QUOTE_OR_DASH.search(text):
        return text.split()
    while match := _WORD.search(text, at):
        start, at = match.span()
        word = match[1] or match[2] or ""
        for name in odd.get(text[start], ()):
            end = start + len(name)
            if text.startswith(name, start) and not text[end : end + 1].strip():
                word, at = name, end
                break
        # A word processor turns the minus of S- into a dash.
        known = word in odd.get(word[:1], ())
        words.append(word if known else word.replace("−", "-").replace("–", "-"))
    return words


@lru_cache(maxsize=16)
def _odd_names(station: Station) -> dict[str, list[str]]:
    """Those with a space, a quote or a dash, by their first character, the longest first."""
    names = (*station.kinds, *station.routes, *station.wires_by_name)
    odd: dict[str, list[str]] = {}
    for name in sorted(filter(_ODD.search, names), key=len, reverse=True):
        odd.setdefault(name[0], []).append(name)
    return odd
