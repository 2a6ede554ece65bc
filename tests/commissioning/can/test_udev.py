"""The `udev` command on made-up adapters, and its rules through `udevadm test`."""

import configparser
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bench.base.errors import InputError, RigError
from bench.commissioning.can import udev
from tests.support.tools import need, unavailable

SHIPPED = Path(__file__).parents[3] / "udev"
HUB = "/devices/pci0000:00/0000:00:14.0/usb1"


def plugged(folder, *adapters):
    """An umockdev description. Each adapter is a name, a port, a serial number and a channel."""
    blocks, devices = [], {}
    for index, (name, port, serial, channel) in enumerate(adapters):
        blocks.append(
            f"P: {HUB}/{port}/{port}:1.0/net/{name}\nE: SUBSYSTEM=net\nE: INTERFACE={name}\n"
            f"E: IFINDEX={900 + index}\nA: type=280\nA: dev_id=0x{channel}\nA: dev_port=0\n"
        )
        devices[port] = (
            f"P: {HUB}/{port}/{port}:1.0\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_interface\n\n"
            f"P: {HUB}/{port}\nE: SUBSYSTEM=usb\nE: DEVTYPE=usb_device\n"
            "A: idVendor=1d50\nA: idProduct=606f\n" + (f"A: serial={serial}\n" if serial else "")
        )
    hub = f"P: {HUB}\nE: SUBSYSTEM=usb\nA: idVendor=1d6b\nA: idProduct=0002\nA: serial=hub\n"
    path = folder / "adapters.umockdev"
    path.write_text("\n".join([*blocks, *devices.values(), hub]), encoding="utf-8")
    return [need("umockdev-run"), "--device", str(path), "--"]


def named(rules, folder, *adapters):
    """What udev would call each adapter. It runs where no real interface or rule can be touched."""
    private = [need("unshare"), "--map-root-user", "--mount", "--net"]
    if subprocess.run([*private, "true"], capture_output=True).returncode:
        unavailable("private namespaces are not allowed here")
    script = (
        'd=/run/udev/rules.d; mount -t tmpfs none /run && mkdir -p "$d" && cp "$0" "$d" && "$@"'
    )
    names = []
    for name, port, *_ in adapters:
        test = [need("udevadm"), "test", "--action=add", f"/sys{HUB}/{port}/{port}:1.0/net/{name}"]
        command = [*private, "sh", "-c", script, rules, *plugged(folder, *adapters), *test]
        said = subprocess.run(command, capture_output=True, text=True, timeout=60).stderr
        # udevadm exits 0 on a bad key, so its words are the only verdict.
        ours = [line for line in said.splitlines() if udev.RULES in line]
        assert ours, said
        assert all(re.search("Reading rules file|NAME '", line) for line in ours), ours
        names.append("".join(re.findall(r"NAME '(\w+)'", "\n".join(ours))))
    return names


@pytest.mark.parametrize(
    ("first", "later", "names"),
    [
        pytest.param(
            [("can0", "1-1", "AAA", 0), ("can1", "1-2", "BBB", 0)],
            [("can0", "1-1", "BBB", 0), ("can1", "1-4", "AAA", 0), ("can2", "1-2", "CCC", 0)],
            ["k2002b", "k2002a", ""],
            id="by serial, in any port",
        ),
        pytest.param(
            [("can0", "1-1", "SAME", 0), ("can1", "1-2", "SAME", 0)],
            [("can0", "1-2", "SAME", 0), ("can1", "1-1", "SAME", 0)],
            ["k2002b", "k2002a"],
            id="one serial for all",
        ),
        pytest.param(
            [("can0", "1-1", "", 0), ("can1", "1-2", 'x", RUN+="y', 0)],
            [("can0", "1-2", "", 0), ("can1", "1-1", "", 0)],
            ["k2002b", "k2002a"],
            id="no usable serial",
        ),
        pytest.param(
            [("can0", "1-1", "AAA", 0), ("can1", "1-1", "AAA", 1)],
            [("can0", "1-3", "AAA", 1), ("can1", "1-3", "AAA", 0)],
            ["k2002b", "k2002a"],
            id="two channels of one adapter",
        ),
    ],
)
def test_the_buses_keep_their_names_when_the_kernel_swaps_them(tmp_path, first, later, names):
    command = [sys.executable, "-m", "bench", "udev", "--bitrate=125000", "--out", tmp_path]
    subprocess.run([*plugged(tmp_path, *first), *command], check=True, capture_output=True)
    assert named(tmp_path / udev.RULES, tmp_path, *later) == names
    for name in udev.NAMES:
        network = configparser.ConfigParser()
        network.read(tmp_path / f"70-{name}.network")
        assert (network["Match"]["Name"], network["CAN"]["BitRate"]) == (name, "125000")


def test_the_shipped_rules(tmp_path):
    adapters = [
        ("can0", "1-1", "SERIAL-OF-ADAPTER-B", 0),
        ("can1", "1-2", "SERIAL-OF-ADAPTER-A", 0),
    ]
    assert named(SHIPPED / udev.RULES, tmp_path, *adapters) == ["k2002b", "k2002a"]


def found(*names):
    return [
        udev.Adapter(name, "1d50", "606f", name, f"1-{n}", "0x0") for n, name in enumerate(names)
    ]


def test_choosing_the_adapters():
    def chosen(names, direct=None, inverse=None):
        return [adapter.interface for adapter in udev.choose(found(*names), direct, inverse)]

    assert chosen(["can0", "can1"], direct="can1") == ["can1", "can0"]
    assert chosen(["k2002b", "can0", "k2002a"]) == ["k2002a", "k2002b"]
    with pytest.raises(InputError, match="Say which"):
        chosen(["can0", "can1", "can2"])
    with pytest.raises(InputError, match="Did you mean can1"):
        chosen(["can0", "can1"], inverse="can11")
    with pytest.raises(RigError, match="only one"):
        chosen(["can0"])


def test_a_file_that_differs_is_not_replaced_unasked(tmp_path):
    udev.write(tmp_path, {"b": "mine"}, force=False)
    with pytest.raises(InputError, match="--force"):
        udev.write(tmp_path, {"a": "new", "b": "new"}, force=False)
    assert [(p.name, p.read_text(encoding="utf-8")) for p in tmp_path.iterdir()] == [("b", "mine")]
