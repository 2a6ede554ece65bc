"""A SIMCAN module on loopback, written from the published description without our codec."""

import socket
import threading


class Endpoint:
    """Serves `answer(datagram)` on a free loopback port."""

    def __init__(self, answer):
        self.answer = answer
        self.received = []
        self.socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.socket.bind(("127.0.0.1", 0))
        self.port = self.socket.getsockname()[1]
        self.thread = threading.Thread(target=self._serve, daemon=True)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.socket.sendto(b"", ("127.0.0.1", self.port))
        self.thread.join()
        self.socket.close()

    def _serve(self):
        while (got := self.socket.recvfrom(65535))[0]:
            self.received.append(got[0])
            replies = self.answer(got[0])
            for reply in replies if isinstance(replies, list) else [replies]:
                if reply is not None:
                    self.socket.sendto(reply, got[1])


class Module:
    """`lenient` takes what a careless firmware would: extra octets, any state, digits over 9."""

    def __init__(self, levels, encoding="binary", states="bytes", numbers="plain", first=1,
                 width=1, lenient=False):  # fmt: skip
        self.levels = list(levels)
        self.encoding, self.states, self.numbers = encoding, states, numbers
        self.first, self.width, self.lenient = first, width, lenient
        self.changed = set()

    def answer(self, datagram):
        if self.encoding == "hex":
            try:
                datagram = bytes.fromhex(datagram.decode())
            except ValueError:
                return None
        reply = self._answer(datagram)
        return reply.hex().encode() + b"\r\n" if reply and self.encoding == "hex" else reply

    def _answer(self, octets):
        if octets == b"\xff" * 4:
            return octets
        if octets == b"\xfe" * 4:
            return b"\xfe" + self._packed(self.levels)
        if octets == b"\xfd" * 4:
            return b"\xfd" + self._packed([0] * 5)
        size = 3 + self.width
        if octets[:2] == b"\x02\x01" and (len(octets) == size or (self.lenient and octets[size:])):
            self.set(octets[2 : size - 1], octets[size - 1])
        return None

    def set(self, number, state):
        digits = [int(digit, 16) for digit in number.hex()]
        if self.numbers == "bcd" and max(digits) > 9 and not self.lenient:
            return
        value = 0
        for digit in digits:
            value = value * (10 if self.numbers == "bcd" else 16) + digit
        index = value - self.first
        if 0 <= index < len(self.levels) and self.levels[index] != bool(state):
            self.levels[index] = int(bool(state))
            self.changed.add(index + 1)

    def _packed(self, levels):
        if self.states == "bytes":
            return bytes(levels)
        octets = bytearray((len(levels) + 7) // 8)
        for index, level in enumerate(levels):
            octets[index // 8] |= level << (
                index % 8 if self.states == "bits-lsb" else 7 - index % 8
            )
        return bytes(octets)
