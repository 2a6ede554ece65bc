"""Two bitmap fonts with Czech accents: one drawn here, and one rendered from Pillow's own."""

import unicodedata
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Mask = NDArray[np.bool_]

# A character, then its rows from the top: five pixels to a digit in base 32. Seven rows stand on
# the line, and any more hang below it.
_SMALL = """
    Aehhvhhh Buhhuhhu Cehggghe Duhhhhhu Evgguggv Fvgguggg Gehgnhhf Hhhhvhhh Ie44444e J72222ic
    Khikokih Lggggggv Mhrllhhh Nhppljjh Oehhhhhe Puhhuggg Qehhhlid Ruhhukih Sehge1he Tv444444
    Uhhhhhhe Vhhhhaa4 Whhhllrh Xhha4ahh Yhha4444 Zv1248gv
    a00e1fhf bgguhhhu c00ehghe d11fhhhf e00ehvge f698s888 g00fhhhf1e hgguhhhh i40c444e
    j2062222ic kggikoki lc44444e m00qllll n00uhhhh o00ehhhe p00uhhhugg q00fhhhf11 r00mpggg
    s00fge1u t88s8896 u00hhhhf v00hhaa4 w00hhlla x00ha4ah y00hhhhf1e z00v248v
    0ehjlphe 14c4444e 2eh1248v 3eh161he 426aiv22 5vgu11he 668guhhe 7v124888 8ehhehhe 9ehhf12c
    +044v440 -000v000 >8421248 <248g842 :0440440 .0000044 ,00000448 !4444404 ?eh12404 /11248gg
    (2488842 )8422248 _000000v =00v0v00 #aavavaa *04lel40 '4480000 "aa00000 [e88888e ]e22222e
    %pq248bj &cik8lid ;04400448 |4444444 …000000l
"""
_ROWS = {word[0]: word[1:] for word in _SMALL.split()}
_ACCENTS = {"\u0301": "24", "\u030c": "a4", "\u030a": "eae", "\u0308": "0a", "\u0302": "4a"}
_TALL = "dtlDTL"


def letter(character: str, cell: tuple[int, int]) -> Mask:
    """Its pixels, as rows by columns. A character that the font lacks gets a pattern of its own."""
    base, *accents = list(unicodedata.normalize("NFD", character))
    if base == " ":
        return np.zeros(cell[::-1], bool)
    if base not in _ROWS or len(accents) > 1 or any(a not in _ACCENTS for a in accents):
        mask = np.zeros((12, 8), bool)
        code = [31, *(17 | (ord(character) >> shift & 7) << 1 for shift in range(0, 21, 3)), 31]
        mask[2:11, 1:6] = _bits(code)
        return _doubled(mask) if cell[0] > 8 else mask
    accent = accents[0] if accents else ""
    return _large(base, accent) if cell[0] > 8 else _small(base, accent)


def _bits(rows: list[int]) -> Mask:
    return np.array([[row >> shift & 1 for shift in range(4, -1, -1)] for row in rows], bool)


def _shape(digits: str) -> Mask:
    return _bits([int(digit, 32) for digit in digits])


def _doubled(mask: Mask) -> Mask:
    return mask.repeat(2, 0).repeat(2, 1)


def _small(base: str, accent: str) -> Mask:
    mask = np.zeros((12, 8), bool)
    body = _shape(_ROWS[base])
    mask[3 : 3 + len(body), 1:6] = body
    # Bold, except where that would close a gap.
    mask[:, 1:-1] |= mask[:, :-2] & ~mask[:, 2:]
    if accent == "\u030c" and base in "dtl":
        mask[1:4, 7] = True
    elif accent:
        shape = _shape(_ACCENTS[accent])
        top = 0 if base.isupper() or base in _TALL else 4 - len(shape)
        mask[: 3 if top == 0 else 5] = False
        mask[top : top + len(shape), 1:6] = shape
    return mask


@cache
def _outline_font() -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    return ImageFont.load_default(20)


def _large(base: str, accent: str) -> Mask:
    if not base.isascii() or not isinstance(_outline_font(), ImageFont.FreeTypeFont):
        return _doubled(_small(base, accent))
    sheet = Image.new("L", (40, 24))
    ImageDraw.Draw(sheet).text((8, 19), base, 255, _outline_font(), anchor="ls")
    left, _, right, _ = sheet.getbbox() or (0, 0, 1, 0)
    width = min(right - left, 14)
    ink = np.asarray(sheet.crop((left, 0, right, 24)).resize((width, 24))) > 80
    mask = np.zeros((24, 16), bool)
    mask[:, (16 - width) // 2 :][:, :width] = ink
    rows = np.flatnonzero(mask.any(1))
    if base == "I":  # Without serifs it is an l.
        mask[[*rows[:2], *rows[-2:]], 4:12] = True
    if accent == "\u030c" and base in "dtl":
        mask[1:7, 14:16] = True
    elif accent:
        shape = _doubled(_shape(_ACCENTS[accent]))
        tall = base.isupper() or base in _TALL
        top = 0 if tall else 7 - len(shape)
        mask[: 0 if tall else 8] = False
        mask[top : top + len(shape), 3:13] |= shape
    return mask
