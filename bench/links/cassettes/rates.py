"""The bit rate that a python-can interface would really use, judged before it is opened.

A controller at the wrong rate destroys every frame on its bus. Given no rate, or one that is not
in their table, several interfaces take 500 kbit/s and say nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from bench.base.errors import Problem
from bench.base.language import said
from bench.base.notices import notify
from bench.links.cassettes.kernel import kernel_says

UNCHECKED = "unchecked"
"""The key by which a rig answers for an interface whose code the bench does not know."""
WITHOUT_CONTROLLER = ("virtual", "udp_multicast")
_SET_ELSEWHERE = {"socketcand": said("on the server"), "serial": said("in the device")}
_LEAST, _MOST = 5_000, 1_000_000


@dataclass(frozen=True)
class Rates:
    kbits: tuple[float, ...] = ()
    """The rates that `bitrate` can give; any, if there are none."""
    timing: bool = False
    """It heeds `timing`."""
    data_rate: str = ""
    """The option for the data rate of CAN FD."""

    @property
    def listed(self) -> list[int]:
        return [round(1000 * rate) for rate in self.kbits]


_USUAL = (10, 20, 50, 100, 125, 250, 500, 800, 1000)
RATES = {
    "canalystii": Rates((5, 33.33, 40, 66.66, 80, 83.33, 200, 400, 666, *_USUAL), timing=True),
    "cantact": Rates(timing=True),
    "etas": Rates(data_rate="data_bitrate"),
    "gs_usb": Rates(),
    "iscan": Rates((5, *_USUAL)),
    "ixxat": Rates((666, 666.666, 666.667, 667, *_USUAL), data_rate="data_bitrate"),
    "kvaser": Rates((10, 50, 62, 83, 100, 125, 250, 500, 1000), True, "data_bitrate"),
    "neousys": Rates(),
    "neovi": Rates(data_rate="data_bitrate"),
    "nican": Rates(),
    "nixnet": Rates(timing=True, data_rate="fd_bitrate"),
    "pcan": Rates((5, 33, 47, 83, 95, *_USUAL), timing=True),
    "robotell": Rates(),
    "seeedstudio": Rates((5, 200, 400, *_USUAL)),
    # Not 750 and 83.3: what their commands S7 and S9 mean differs with the firmware.
    "slcan": Rates((10, 20, 50, 100, 125, 250, 500, 1000), timing=True),
    "systec": Rates(_USUAL),
    "usb2can": Rates(timing=True),
    "vector": Rates(timing=True, data_rate="data_bitrate"),
}
_PCAN_FD = ("nom_brp", "nom_tseg1", "nom_tseg2", "data_brp", "data_tseg1", "data_tseg2")


def is_known(interface: str) -> bool:
    """Whether it is python-can's own, and one of those whose habits are allowed for here."""
    from can.interfaces import BACKENDS

    names = (*RATES, *WITHOUT_CONTROLLER, *_SET_ELSEWHERE, "socketcan")
    return interface in names and BACKENDS[interface][0].startswith("can.interfaces.")


def timing_of(keys: Any) -> Any:
    """python-can's `BitTiming` or `BitTimingFd`. Raises `ValueError`."""
    import can

    try:
        return (can.BitTimingFd if "nom_brp" in keys else can.BitTiming)(**keys)
    except (TypeError, ValueError, ZeroDivisionError) as error:
        cause = str(error).rpartition("() ")[2].rstrip(".")
        remedy = "Give f_clock, brp, tseg1, tseg2 and sjw, or only `bitrate`."
        raise ValueError(f"`timing` is not a bit timing: {cause}. {remedy}") from None


def check_rate(interface: str, channel: str, options: Mapping[str, Any]) -> int | None:
    """The rate in bit/s, where it is known. Raises `ValueError` with a cause and a remedy."""
    if not is_known(interface):
        if options.get(UNCHECKED) is not True:
            raise ValueError(
                f"the bench does not know what {interface} does with a bit rate, or with its own "
                f"frames. If you have checked both, add `{UNCHECKED}: yes` to the bus."
            )
        return None
    if interface in WITHOUT_CONTROLLER:
        return None
    rate = options.get("bitrate")
    if rate is not None and (type(rate) is not int or not _LEAST <= rate <= _MOST):
        raise ValueError(
            f"bitrate {rate} is not a whole number from {_LEAST} to {_MOST}. "
            "Write it in bit/s, such as 250000."
        )
    rates = RATES.get(interface, Rates())
    if "timing" in options and not rates.timing:
        raise ValueError(f"{interface} would ignore `timing`. Leave it out.")
    if interface == "socketcan":
        return _of_kernel(channel, rate)
    if interface in _SET_ELSEWHERE:
        if rate:
            where = _SET_ELSEWHERE[interface]
            message = said(f"{interface} ignores `bitrate`, as the rate is set {where}")
            notify(Problem("", None, message, warning=True))
        return None
    if "timing" in options:
        return _of_timing(interface, timing_of(options["timing"]), rate)
    return _of_adapter(interface, options, rate)


def _of_kernel(channel: str, rate: int | None) -> int | None:
    device = kernel_says(channel)
    if device is None or device.virtual:
        return None
    if rate and not _alike(rate, device.bitrate):
        has = f"is set to {device.bitrate} bit/s" if device.bitrate else "does not tell its rate"
        raise ValueError(
            f"{channel} {has}, and socketcan would ignore `bitrate`. "
            f"Set it with `ip link set {channel} type can bitrate {rate}`, or leave it out."
        )
    return device.bitrate or None


def _of_timing(interface: str, timing: Any, rate: int | None) -> int:
    fd = hasattr(timing, "nom_bitrate")
    meant: int = timing.nom_bitrate if fd else timing.bitrate
    if rate and not _alike(rate, meant):
        raise ValueError(f"`timing` gives {meant} bit/s, and `bitrate` {rate}. Leave out one.")
    if fd and interface == "slcan":
        _check_listed(interface, meant)
    return meant


def _of_adapter(interface: str, options: Mapping[str, Any], rate: int | None) -> int | None:
    rates, fd = RATES[interface], options.get("fd", interface == "etas")
    if interface == "pcan" and fd:
        if rate or not all(key in options for key in _PCAN_FD):
            raise ValueError("pcan would ignore `bitrate` for CAN FD. Give `timing` instead.")
        return None
    if interface == "slcan" and "btr" in options and not rate:
        return None
    if interface == "kvaser" and options.get("no_init_access"):
        raise ValueError("with `no_init_access`, kvaser would not set the rate. Leave it out.")
    if not rate:
        raise ValueError(
            f"{interface} needs the bus's bit rate: at a wrong one, an adapter spoils the unit's "
            "frames. Add `bitrate`, in bit/s; after --bus, as in slcan:COM3,bitrate=250000."
        )
    if fd and rates.data_rate and not options.get(rates.data_rate):
        raise ValueError(
            f"{interface} would guess the data rate of CAN FD. Add `{rates.data_rate}` or `fd: no`."
        )
    if interface == "usb2can" and rate % 1000:
        raise ValueError(f"usb2can would round {rate} bit/s down to whole kbit/s. Give `timing`.")
    if not (interface == "kvaser" and "tseg1" in options):
        _check_listed(interface, rate)
    return rate


def _check_listed(interface: str, rate: int) -> None:
    rates = RATES[interface]
    if rates.kbits and rate not in rates.listed:
        listed = ", ".join(map(str, sorted(rates.listed)))
        otherwise = ", or give `timing`" if rates.timing else ""
        raise ValueError(
            f"{interface} cannot be set to {rate} bit/s by `bitrate`. "
            f"Use one of {listed}{otherwise}."
        )


def _alike(rate: int, other: int) -> bool:
    """83333 and 83334 are one rate; CAN bears about half a percent."""
    return abs(rate - other) <= rate / 256
