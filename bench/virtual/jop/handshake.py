"""The start of an RFB connection, versions 3.3 to 3.8: with no password, or with VNC's."""

import asyncio
import hmac
import re
import secrets
import struct

from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import Cipher, modes

_NONE, _VNC = 1, 2


async def admit(
    reader: asyncio.StreamReader, writer: asyncio.StreamWriter, password: bytes | None
) -> bool:
    """All that comes before ClientInit. Whether the viewer may go on."""
    writer.write(b"RFB 003.008\n")
    version = re.fullmatch(rb"RFB 003\.([0-9]{3})\n", await reader.readexactly(12))
    if not version:
        return False
    # RFC 6143 reads every version that it does not know as 3.3.
    minor = int(version[1]) if int(version[1]) in (7, 8) else 3
    security = _NONE if password is None else _VNC
    failure = ""
    if minor == 3:
        writer.write(struct.pack(">I", security))
    else:
        writer.write(bytes([1, security]))
        if await reader.readexactly(1) != bytes([security]):
            failure = "that security type was not offered"
    if password is not None and not failure:
        challenge = secrets.token_bytes(16)
        writer.write(challenge)
        if not hmac.compare_digest(await reader.readexactly(16), _answer(password, challenge)):
            failure = "the password is wrong"
    if minor == 8 or security == _VNC:
        writer.write(struct.pack(">I", bool(failure)))
    if minor == 8 and failure:
        writer.write(struct.pack(">I", len(failure)) + failure.encode())
    return not failure


def _answer(password: bytes, challenge: bytes) -> bytes:
    """Single DES, keyed by the first eight bytes with the bits of each reversed."""
    key = bytes(int(f"{byte:08b}"[::-1], 2) for byte in password[:8].ljust(8, b"\0"))
    return Cipher(TripleDES(key * 3), modes.ECB()).encryptor().update(challenge)
