"""Whether an adapter can be shown to send nothing, not even the acknowledge bit."""

import socket
from typing import Any

import can

from bench.base.errors import RigError
from bench.links.cassettes.frames import VIRTUAL_CHANNEL
from bench.links.cassettes.kernel import kernel_says
from bench.links.cassettes.rates import WITHOUT_CONTROLLER, is_known
from bench.links.cassettes.settings import BusSettings

LISTEN_ONLY: dict[str, dict[str, Any]] = {
    "cantact": {"monitor": True},
    # With two handles, the mode is set through the one that has no right to set it.
    "kvaser": {"driver_mode": False, "single_handle": True},
    "nixnet": {"listen_only": True},
    "pcan": {"state": can.BusState.PASSIVE},
    "seeedstudio": {"operation_mode": "silent"},
    "slcan": {"listen_only": True},
    "systec": {"state": can.BusState.PASSIVE},
    "vector": {"listen_only": True},
}
"""The options that ask for it."""
_PROVED_ON_OPENING = ("gs_usb", "kvaser", "nixnet", "pcan", "slcan", "systec", "vector")
"""nixnet and systec fail if their driver refuses the mode. `joining` makes the others do so."""


def why_not_silent(bus: BusSettings) -> str:
    """Nothing if the bus has no controller, or will be joined silently or not at all."""
    name = bus.interface
    if not is_known(name):
        return f"the bench knows no listen-only mode for {name}"
    if name in (*WITHOUT_CONTROLLER, *_PROVED_ON_OPENING):
        return ""
    if name == "socketcan":
        device = kernel_says(bus.channel)
        if device is None or device.virtual or device.listen_only:
            return ""
        how = f"ip link set {bus.channel} type can listen-only on"
        return f"`ip` does not show {bus.channel} as listen-only (while it is down: `{how}`)"
    if name == "socketcand":
        return "" if _is_virtual_unit(bus) else "socketcand does not tell if its adapter is silent"
    if name in LISTEN_ONLY:
        return f"{name} does not confirm its listen-only mode"
    return f"python-can has no listen-only mode for {name}"


def _is_virtual_unit(bus: BusSettings) -> bool:
    """Only `serve` has a channel of that name, and it listens on loopback only."""
    host, port = bus.options.get("host"), bus.options.get("port")
    if host not in ("127.0.0.1", "localhost") or type(port) is not int:
        return False
    try:
        with socket.create_connection(("127.0.0.1", port), timeout=5) as server:
            server.recv(256)
            server.sendall(f"< open {VIRTUAL_CHANNEL} >".encode())
            return server.recv(256) == b"< ok >"
    except (OSError, OverflowError) as error:
        raise RigError(f"{bus} cannot be opened: {error}") from None
