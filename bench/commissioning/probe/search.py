"""Finds a SIMCAN module's dialect: by reading, and if allowed by sets that it takes back."""

import time
from dataclasses import dataclass, field

from bench.base import rig_lock
from bench.base.errors import BenchError, RigError
from bench.commissioning.probe.evidence import Evidence, bit_of, number_of
from bench.commissioning.probe.line import TRIES, Encoding, Line
from bench.links.simcan.codec import ALIVE, INPUTS, OUTPUTS, SET

_MOST_TRIALS = 16
_ENCODINGS: tuple[Encoding, ...] = ("binary", "hex")


class NoAnswerError(RigError):
    """The module is silent. The message lists the likely causes."""

    def lines(self) -> list[str]:
        return f"error: {self}".splitlines()


class _StopError(Exception):
    """The trials cannot go on."""


@dataclass
class Findings:
    evidence: Evidence
    outputs: int | None
    """The octets in the reply to FD; None if there was none."""
    alive: bool
    """It answered FF."""
    wanted: int | None = None
    wrote: bool = False
    touched: set[int] = field(default_factory=set)
    """The bits that were seen to change."""
    left: dict[int, int] | None = field(default_factory=dict)
    """The bits that are not as they were found, and what they were; None if that is unknown."""
    stopped: str = ""
    """Why the trials ended early. What they showed is then not trusted."""
    interrupted: bool = False


def probe(
    host: str, port: int, *, write: int | None = None, local_port: int = 0, timeout: float = 0.5
) -> Findings:
    """Ask the module. Sets are sent only if `write` names an input."""
    with (
        rig_lock.hold(rig_lock.udp_key(host, port), f"the module at {host}:{port}"),
        Line(host, port, local_port, timeout) as line,
    ):
        findings, found = _read(line, f"{host}:{port}", local_port)
        if write is not None:
            if write > len(found):
                raise BenchError(
                    f"there is no input {write}: the module's reply has room for {len(found)} "
                    "at most. Nothing was set."
                )
            findings.wanted = write
            _Trials(line, findings, found).run(write)
        return findings


def _read(line: Line, address: str, local_port: int) -> tuple[Findings, bytes]:
    for _ in range(2):
        for line.encoding in _ENCODINGS:
            if line.ask(ALIVE, 1) is None and line.ask(INPUTS, 1) is None:
                continue
            inputs, outputs = line.ask(INPUTS, 2 * TRIES), line.ask(OUTPUTS)
            if inputs:
                states = inputs + (outputs or b"")
                packed = any(bit for at, bit in enumerate(states) if at % 8 != 7)
                evidence = Evidence(line.encoding, len(inputs), packed)
                count = None if outputs is None else len(outputs) // 8
                return Findings(evidence, count, line.ask(ALIVE) is not None), inputs
            raise NoAnswerError(
                f"{address} answers in {line.encoding}, but FE gives no states. Likely causes:\n"
                "  - It is not joined to the unit's CAN buses, or the unit is off.\n"
                "  - It is another device, which echoes what it is sent."
            )
    raise NoAnswerError(_likely_causes(line, address, local_port))


def _likely_causes(line: Line, address: str, local_port: int) -> str:
    if line.foreign:
        shown = line.foreign[:24].hex(" ").upper()
        head = f"{address} answers, but not in any known SIMCAN dialect (it sent {shown})"
        causes = [
            "Another device or service has this address and port.",
            "The module speaks a dialect that this bench does not know: ask its maker.",
        ]
    elif isinstance(line.trouble, ConnectionRefusedError | ConnectionResetError):
        head = f"no answer from {address}: the host is there, but nothing listens on that UDP port"
        causes = [
            "The port is wrong. It is not published: see the existing tool's settings.",
            "The module is still starting, or the address is another device's.",
            "A firewall rejects the datagrams.",
        ]
    else:
        head = f"no answer from {address}, in binary or in hex"
        head += f" ({line.trouble.strerror})" if line.trouble else ""
        ours = f"not {local_port}" if local_port else "give it with --local-port"
        causes = [
            "The module has no power, or the cable is out: look at the link lights.",
            "The address or the port is wrong: see the existing tool's settings.",
            "This computer has no address in the module's subnet.",
            f"The module answers only to one fixed address and local port ({ours}).",
            "A firewall on this computer drops the replies.",
            "Another tool is using the module.",
            f"It takes longer than {line.timeout:g}s to answer: raise --timeout.",
        ]
    return "\n".join([f"{head}. Likely causes:", *(f"  - {cause}" for cause in causes)])


class _Trials:
    """Between two trials the inputs are always as they were found."""

    def __init__(self, line: Line, findings: Findings, found: bytes) -> None:
        self.line, self.findings, self.found = line, findings, found
        self.evidence = findings.evidence
        self.sent: list[bytes] = []

    def run(self, wanted: int) -> None:
        try:
            self._settle(wanted)
        except _StopError as stop:
            self.findings.stopped = str(stop)
        except KeyboardInterrupt:
            self.findings.stopped, self.findings.interrupted = "it was interrupted", True
        finally:
            self._put_back()

    def _settle(self, wanted: int) -> None:
        if self._watch():
            raise _StopError(
                "the inputs change by themselves, so another tool is setting them. Close it"
            )
        for _ in range(_MOST_TRIALS):
            if not (number := self.evidence.next_number(wanted)):
                break
            if (bit := self._try(number)) is None:
                self.evidence.silent.add(number)
            else:
                self.evidence.hits[number] = bit
        dialects = self.evidence.dialects()
        if not self.evidence.hits:
            raise _StopError(
                f"no set of input {wanted} showed in the read-back. The module may have no such "
                "input, or be slower than --timeout, or take sets in another form"
            )
        if not dialects:
            raise _StopError("what the sets changed fits no dialect that this bench knows")
        # The proof: the dialect as found must reach the very input that was asked for.
        aims = {(number_of(d, wanted), bit_of(d, wanted)) for d in dialects}
        number, bit = aims.pop()
        if not aims and (not number or self._try(number) != bit):
            raise _StopError(
                f"the dialect that fitted did not reach input {wanted} in the last check. The "
                "module may have no such input, or be slower than --timeout"
            )

    def _try(self, number: bytes) -> int | None:
        """Change whichever input has this number, and change it back. Its bit, if there is one."""
        self.sent.append(number)
        for level in (1, 0):
            if changed := self._watch(number, level):
                bit = min(changed)
                if len(changed) > 1 or self.found[bit] == level:
                    raise _StopError(
                        "the read-back changed in a way that one set does not explain. Another "
                        "tool may be setting inputs, or the module is slower than --timeout"
                    )
                if not self._restore(number, 1 - level):
                    raise _StopError("an input did not follow the set that should put it back")
                return bit
        return None

    def _watch(self, number: bytes = b"", level: int = 0) -> set[int]:
        """The first difference within the time-out. The set is repeated, as it may be lost."""
        for _ in range(TRIES):
            if number:
                self._set(number, level)
                if changed := self._differences():
                    return changed
            time.sleep(self.line.timeout / TRIES)
            if changed := self._differences():
                return changed
        return set()

    def _restore(self, number: bytes, level: int) -> bool:
        for _ in range(2 * TRIES):
            self._set(number, level)
            # Twice, as one reply may be an old one.
            if not self._differences() and not self._differences():
                return True
            time.sleep(self.line.timeout / TRIES)
        return False

    def _set(self, number: bytes, level: int) -> None:
        self.findings.wrote = True
        self.line.send(bytes([SET, 1, *number, level]))

    def _differences(self) -> set[int]:
        for _ in range(TRIES):
            now = self.line.ask(INPUTS, 2 * TRIES)
            if now is None:
                break
            if len(now) == len(self.found):
                changed = {at for at, was in enumerate(self.found) if now[at] != was}
                if self.findings.wrote:
                    self.findings.touched |= changed
                return changed
        raise _StopError("the module stopped answering")

    def _put_back(self) -> None:
        """Whatever went wrong, only a number that was sent can have changed an input."""
        if not self.findings.wrote:
            return
        self.findings.left = None
        narrow = [number[:1] for number in self.sent if len(number) > 1]
        try:
            wrong = self._at_rest()
            if wrong and not self.findings.stopped:
                self.findings.stopped = "an input changed late, or another tool set it"
            for number in dict.fromkeys([*reversed(self.sent), *narrow]):
                for level in (0, 1):
                    if wrong:
                        wrong = self._mend(number, level, wrong)
            self.findings.left = {bit: self.found[bit] for bit in wrong}
        except _StopError as stop:
            self.findings.stopped = self.findings.stopped or str(stop)
        except KeyboardInterrupt:
            self.findings.stopped, self.findings.interrupted = "it was interrupted", True

    def _mend(self, number: bytes, level: int, wrong: set[int]) -> set[int]:
        """Try one level, and keep it only if it makes nothing worse."""
        after = self._at_rest(number, level)
        return self._at_rest(number, 1 - level) if after - wrong else after

    def _at_rest(self, number: bytes = b"", level: int = 0) -> set[int]:
        """The differences once they have stood for a whole time-out."""
        for _ in range(TRIES if number else 0):
            self._set(number, level)
        seen, steady = self._differences(), 0
        for _ in range(10 * TRIES):
            time.sleep(self.line.timeout / TRIES)
            now = self._differences()
            seen, steady = now, steady + 1 if now == seen else 0
            if steady == (2 * TRIES if self.findings.stopped else TRIES):
                break
        return seen
