"""Stable names and a bit rate for two USB CAN adapters: udev rules and systemd-networkd files."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from bench.base.errors import InputError, Problem, RigError, suggest
from bench.links.cassettes.frames import BUS_NAMES

NAMES = ("k2002a", "k2002b")
RULES = "70-k2002-can.rules"
_ARPHRD_CAN = "280"
_PLAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9 ._:+-]*")
"""What a rule can match as it stands: no quote, and nothing that udev reads as a pattern."""


@dataclass(frozen=True)
class Adapter:
    """One CAN channel of a USB device."""

    interface: str
    vendor: str
    product: str
    serial: str
    port: str
    dev_id: str
    dev_port: str = "0"
    title: str = ""

    @property
    def device(self) -> tuple[str, str, str]:
        return self.vendor, self.product, self.serial

    def __str__(self) -> str:
        return (
            f"{self.interface}: {self.title or 'adapter'} ({self.vendor}:{self.product}), "
            f"serial {self.serial or 'none'}, USB port {self.port}, channel {self.dev_id}"
        )


def _attribute(folder: Path, name: str) -> str:
    try:
        return (folder / name).read_text(encoding="utf-8", errors="replace").strip()
    except OSError:
        return ""


def find_adapters(interfaces: Path = Path("/sys/class/net")) -> list[Adapter]:
    """The CAN interfaces that belong to a USB device, by port and channel."""
    if not interfaces.is_dir():
        raise RigError("udev rules are for Linux. Elsewhere, name the adapters in the rig file.")
    found = []
    for net in interfaces.iterdir():
        usb = next((up for up in net.resolve().parents if (up / "idVendor").exists()), None)
        if usb and _attribute(net, "type") == _ARPHRD_CAN:
            vendor, product, serial, title = (
                _attribute(usb, name) for name in ("idVendor", "idProduct", "serial", "product")
            )
            channel = _attribute(net, "dev_id") or "0x0", _attribute(net, "dev_port") or "0"
            found.append(Adapter(net.name, vendor, product, serial, usb.name, *channel, title))
    return sorted(found, key=lambda adapter: (adapter.port, adapter.dev_id, adapter.dev_port))


def choose(found: Sequence[Adapter], direct: str | None, inverse: str | None) -> list[Adapter]:
    """The adapters for CAN and for CAN\\. Those that already have our names keep them."""
    if len(found) < 2:
        have = f"only one is plugged in ({found[0]})" if found else "none is plugged in"
        raise RigError(
            f"two USB CAN channels are needed, and {have}. An adapter that shows as a serial "
            "port needs no rule: name it in the rig by its path in /dev/serial/by-id."
        )
    by_name = {adapter.interface: adapter for adapter in found}
    for option, name in (("--direct", direct), ("--inverse", inverse)):
        if name and name not in by_name:
            raise InputError(Problem(option, None, f"no adapter is {name}", suggest(name, by_name)))
    if direct and direct == inverse:
        raise InputError(Problem("--inverse", None, f"{direct} cannot be on both buses"))
    wanted = [direct, inverse]
    for bus, name in enumerate(NAMES):
        if not wanted[bus] and name in by_name and name not in wanted:
            wanted[bus] = name
    rest = [name for name in by_name if name not in wanted]
    if None in wanted and len(found) > 2:
        listed = "; ".join(map(str, found))
        remedy = "Say which with --direct and --inverse."
        raise InputError(Problem("", None, f"there are {len(found)} channels: {listed}", remedy))
    return [by_name[name or rest.pop(0)] for name in wanted]


def by_serial(adapter: Adapter, found: Sequence[Adapter]) -> bool:
    """Whether its serial number tells it from every other device."""
    twins = any(other.device == adapter.device and other.port != adapter.port for other in found)
    return bool(_PLAIN.fullmatch(adapter.serial)) and not twins


def rules(chosen: Sequence[Adapter], found: Sequence[Adapter]) -> str:
    lines = ["# Stable names for the two CAN buses of k2002-bench. Goes in /etc/udev/rules.d/."]
    for adapter, name, bus in zip(chosen, NAMES, ("direct", "inverse"), strict=True):
        serial = by_serial(adapter, found)
        # All the ATTRS and KERNELS keys of a rule must match on one parent: the USB device.
        keys = [
            'SUBSYSTEM=="net"',
            'ACTION=="add"',
            f'ATTR{{type}}=="{_ARPHRD_CAN}"',
            f'ATTR{{dev_id}}=="{adapter.dev_id}"',
            *([f'ATTR{{dev_port}}=="{adapter.dev_port}"'] if _shares_id(adapter, found) else []),
            f'ATTRS{{idVendor}}=="{adapter.vendor}"',
            f'ATTRS{{idProduct}}=="{adapter.product}"',
            f'ATTRS{{serial}}=="{adapter.serial}"' if serial else f'KERNELS=="{adapter.port}"',
            f'NAME="{name}"',
        ]
        known = "its serial number" if serial else "its USB port, so keep it plugged in there"
        lines += ["", f"# The {bus} bus. The adapter is known by {known}.", ", ".join(keys)]
    return "\n".join(lines) + "\n"


def _shares_id(adapter: Adapter, found: Sequence[Adapter]) -> bool:
    """Some drivers number a device's channels in `dev_port` only."""
    return sum((a.port, a.dev_id) == (adapter.port, adapter.dev_id) for a in found) > 1


def network(bus: int, bitrate: int, sample_point: float | None, listen_only: bool) -> str:
    # No RestartSec: a bus-off must end the run, and some gs_usb adapters refuse the setting.
    lines = [
        f"# The bit rate of the K-2002's bus {BUS_NAMES[bus]} (ask the maker: it is unpublished).",
        "# Goes in /etc/systemd/network/.",
        "[Match]",
        f"Name={NAMES[bus]}",
        "",
        "[Link]",
        "RequiredForOnline=no",
        "",
        "[CAN]",
        f"BitRate={bitrate}",
        *([f"SamplePoint={sample_point:.1f}%"] if sample_point else []),
        f"ListenOnly={'yes' if listen_only else 'no'}",
    ]
    return "\n".join(lines) + "\n"


def files(
    chosen: Sequence[Adapter],
    found: Sequence[Adapter],
    bitrate: int,
    sample_point: float | None = None,
    listen_only: bool = False,
) -> dict[str, str]:
    """The text of each file, by name."""
    return {RULES: rules(chosen, found)} | {
        f"70-{name}.network": network(bus, bitrate, sample_point, listen_only)
        for bus, name in enumerate(NAMES)
    }


def write(folder: Path, texts: dict[str, str], *, force: bool) -> None:
    """Write all the files, or none if that would replace one that differs."""
    try:
        for name, text in texts.items():
            path = folder / name
            if not force and path.exists() and path.read_bytes() != text.encode():
                remedy = "Give --force to replace it, or another --out."
                raise InputError(Problem(str(path), None, "the file exists, and differs", remedy))
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in texts.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(Problem(str(folder), None, f"cannot write: {error.strerror}")) from None
