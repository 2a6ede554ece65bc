"""Builds bytes from `NAME:bits=value` words, without the codec."""

import re

TO_TRAIN = "T_TRAIN:32=100 M_ACK:1=0 NID_LRBG:24=16385"
FROM_TRAIN = "T_TRAIN:32=100 NID_ENGINE:24=7"
POSITION = """Q_SCALE:2=1 NID_LRBG:24=16385 D_LRBG:15=20 Q_DIRLRBG:2=1 Q_DLRBG:2=1 L_DOUBTOVER:15=5
    L_DOUBTUNDER:15=6 Q_LENGTH:2=0 V_TRAIN:7=8 Q_DIRTRAIN:2=1 M_MODE:4=0 M_LEVEL:3=3"""


def fields(text):
    return [(n, int(b), int(v, 0)) for n, b, v in re.findall(r"(\w+):(\d+)=(\w+)", text)]


def bits(text):
    return "".join(f"{value:0{width}b}" for _, width, value in fields(text))


def packet(number, body, *, to_train=True, direction=1, wrong_by=0):
    header = f"NID_PACKET:8={number} " + (f"Q_DIR:2={direction}" if to_train else "")
    return f"{header} L_PACKET:13={len(bits(f'{header} {body}')) + 13 + wrong_by} {body}"


def message(number, body="", *, header=None, wrong_by=0, padding="0"):
    rest = bits(f"{header or (TO_TRAIN if number < 128 else FROM_TRAIN)} {body}")
    size = (18 + len(rest) + 7) // 8
    whole = f"{number:08b}{size + wrong_by:010b}{rest}".ljust(size * 8, padding)
    return int(whole, 2).to_bytes(size)
