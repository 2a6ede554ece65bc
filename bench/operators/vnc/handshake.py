"""From a VNC server's greeting to its desktop's size and name: RFC 6143, and VeNCrypt."""

import re
import ssl
import struct
from collections.abc import Sequence
from dataclasses import dataclass, field

from cryptography.hazmat.decrepit.ciphers.algorithms import TripleDES
from cryptography.hazmat.primitives.ciphers import Cipher, modes

from bench.base.errors import RigError, printable
from bench.operators.vnc.wire import Malformed, Wire

_NONE, _VNC_AUTH, _VENCRYPT, _PLAIN = 1, 2, 19, 256
_ANONYMOUS_TLS = {257: _NONE, 258: _VNC_AUTH, 259: _PLAIN}
_X509 = {260: _NONE, 261: _VNC_AUTH, 262: _PLAIN}
_PROOF = _X509 | _ANONYMOUS_TLS | {_NONE: _NONE, _VNC_AUTH: _VNC_AUTH, _PLAIN: _PLAIN}
"""What each security type asks of the client. The best protected come first."""
_FOREIGN = {5: "RA2", 6: "RA2ne", 16: "Tight", 17: "Ultra", 18: "TLS", 20: "SASL", 30: "Apple"}
_LONGEST_TEXT = 1 << 16


@dataclass(frozen=True, slots=True)
class Login:
    server: str
    """What errors call the server."""
    user: str
    password: str | None = field(repr=False)


def shake_hands(wire: Wire, login: Login) -> tuple[int, int, str]:
    """The desktop's width, height and name. Other viewers stay connected."""
    minor = _agree_on_version(wire, login)
    kind = _agree_on_security(wire, login, minor)
    has_result = minor == 8 or kind != _NONE
    if kind == _VENCRYPT:
        kind = _start_vencrypt(wire, login)
    proof = _PROOF[kind]
    _prove(wire, login, proof)
    if has_result and wire.unpack(">I")[0]:
        raise _turned_away(wire, login, proof, has_reason=minor == 8)
    wire.send(b"\x01")
    width, height = wire.unpack(">HH16x")
    return width, height, _safe(_text(wire))


def _agree_on_version(wire: Wire, login: Login) -> int:
    greeting = wire.read(4)
    if greeting == b"RFB ":
        greeting += wire.read(8)
    match = re.fullmatch(rb"RFB (\d{3})\.(\d{3})\n", greeting)
    if not match or (version := (int(match[1]), int(match[2]))) < (3, 3):
        raise RigError(
            f"{login.server} is not a VNC server: it begins with "
            f"'{_safe(greeting.decode('latin-1'))}'. Check the port, which is usually 5900."
        )
    minor = 8 if version >= (3, 8) else 7 if version == (3, 7) else 3
    wire.send(b"RFB 003.%03d\n" % minor)
    return minor


def _agree_on_security(wire: Wire, login: Login, minor: int) -> int:
    offered = wire.unpack(">I") if minor == 3 else tuple(wire.read(wire.byte()))
    if not any(offered):
        raise ConnectionError(f"the server says '{_safe(_text(wire))}'")
    kind = _VENCRYPT if _VENCRYPT in offered else _choose(offered, login)
    if minor != 3:
        wire.send(bytes([kind]))
    return kind


def _choose(offered: Sequence[int], login: Login) -> int:
    known = [kind for kind in _PROOF if kind in offered]
    proofs = [_NONE]
    if login.password is not None:
        proofs = [_PLAIN, _VNC_AUTH, _NONE] if login.user else [_VNC_AUTH, _NONE]
    if usable := [kind for kind in known if _PROOF[kind] in proofs]:
        # A password goes in the clear only where there is no other way in.
        return min(usable, key=lambda kind: (kind == _PLAIN, proofs.index(_PROOF[kind])))
    if any(_PROOF[kind] == _VNC_AUTH for kind in known):
        remedy = "Put it in an environment variable, and name that as `password_env` in the rig."
        raise RigError(f"{login.server} asks for a password, and none is set. {remedy}")
    if known:
        raise RigError(f"{login.server} asks for a user and a password. Set both.")
    names = ", ".join(_FOREIGN.get(kind, f"type {kind}") for kind in offered[:12]) or "none"
    raise RigError(
        f"{login.server} offers no kind of security that the bench has: it offers {names}. "
        "Allow a VNC password or VeNCrypt on the server."
    )


def _start_vencrypt(wire: Wire, login: Login) -> int:
    if wire.unpack("BB") < (0, 2):
        raise Malformed("a VeNCrypt version older than 0.2")
    wire.send(b"\x00\x02")
    if wire.byte():
        raise Malformed("a refusal of VeNCrypt 0.2")
    kind = _choose(wire.unpack(f">{wire.byte()}I"), login)
    wire.send(struct.pack(">I", kind))
    if kind in _X509 or kind in _ANONYMOUS_TLS:
        remedy = "Check the server's TLS settings, or let it offer only a VNC password."
        if wire.byte() != 1:
            raise RigError(f"{login.server} could not start TLS. {remedy}")
        try:
            wire.start_tls(_tls_context(anonymous=kind in _ANONYMOUS_TLS))
        except ssl.SSLError as error:
            raise RigError(f"TLS with {login.server} failed: {error}. {remedy}") from None
    return kind


def _tls_context(*, anonymous: bool) -> ssl.SSLContext:
    """Hides the traffic, but does not prove who the server is: KVMs sign their own certificates."""
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname = False
    context.verify_mode = ssl.CERT_NONE
    if anonymous:
        # TLS 1.3 has no anonymous ciphers, and OpenSSL allows them only at level 0.
        context.maximum_version = ssl.TLSVersion.TLSv1_2
        context.set_ciphers("aNULL+HIGH:!eNULL:@SECLEVEL=0")
    return context


def _prove(wire: Wire, login: Login, proof: int) -> None:
    password = (login.password or "").encode(errors="replace")
    if proof == _PLAIN:
        user = login.user.encode(errors="replace")
        wire.send(struct.pack(">II", len(user), len(password)) + user + password)
    elif proof == _VNC_AUTH:
        # DES, keyed by the first eight bytes, each with its bits in reverse.
        key = bytes(int(f"{byte:08b}"[::-1], 2) for byte in password[:8].ljust(8, b"\0"))
        wire.send(Cipher(TripleDES(key * 3), modes.ECB()).encryptor().update(wire.read(16)))


def _turned_away(wire: Wire, login: Login, proof: int, *, has_reason: bool) -> RigError:
    try:
        reason = _text(wire) if has_reason else ""
    except (OSError, Malformed):
        reason = ""
    if login.password and login.password[:8] in reason:
        reason = ""
    said = f": it says '{_safe(reason)}'" if reason else ""
    if proof == _NONE:
        return RigError(f"{login.server} refused the bench{said}. Check whom the server lets in.")
    what = "user or the password" if proof == _PLAIN else "password"
    return RigError(f"{login.server} refused the {what}{said}. Set the one that the server has.")


def _text(wire: Wire) -> str:
    (length,) = wire.unpack(">I")
    if length > _LONGEST_TEXT:
        raise Malformed(f"a text of {length} bytes")
    return wire.read(length).rstrip(b"\0").decode(errors="replace")


def _safe(text: str) -> str:
    return printable(text[:200])
