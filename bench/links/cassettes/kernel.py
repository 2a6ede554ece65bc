"""How Linux has set a SocketCAN interface. python-can can neither set that nor read it."""

import json
import os
import shutil
import socket
import subprocess
from dataclasses import dataclass


@dataclass(frozen=True)
class Device:
    virtual: bool = False
    bitrate: int = 0
    listen_only: bool = False


def kernel_says(name: str) -> Device | None:
    """None if there is no such interface. What `ip` does not tell is left at its default."""
    try:
        socket.if_nametoindex(name)
    except (OSError, ValueError):
        return None
    path = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/sbin"])
    command = [shutil.which("ip", path=path) or "ip", "-details", "-json", "link", "show", "dev"]
    try:
        said = subprocess.run([*command, name], capture_output=True, timeout=5, check=True).stdout
        link = json.loads(said)[0].get("linkinfo", {})
    except (OSError, subprocess.SubprocessError, ValueError, LookupError):
        return Device()
    data = link.get("info_data", {})
    return Device(
        link.get("info_kind") in ("vcan", "vxcan"),
        data.get("bittiming", {}).get("bitrate", 0),
        "LISTEN-ONLY" in data.get("ctrlmode", ()),
    )
