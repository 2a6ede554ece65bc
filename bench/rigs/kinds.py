"""The kinds of link and desk: ours, and those that other packages add through entry points."""

from importlib.metadata import EntryPoint, entry_points
from typing import Any

LINKS = "k2002_bench.links"
DESKS = "k2002_bench.desks"

_OURS = {
    LINKS: {
        "simcan": "bench.links.simcan.driver:SimcanLink",
        "can": "bench.links.cassettes.driver:CanLink",
        "stepped": "bench.links.stepped.driver:SteppedLink",
    },
    DESKS: {
        "tcp": "bench.operators.json_lines:TcpDesk",
        "prompt": "bench.operators.prompt:Person",
        "vnc": "bench.operators.vnc_desk:VncDesk",
    },
}


def kinds(group: str) -> list[str]:
    return sorted({*_OURS[group], *entry_points(group=group).names})


def load_kind(group: str, name: str) -> Any:
    """The class of that name, or None. Only now is its module imported."""
    if name in _OURS[group]:
        return EntryPoint(name, _OURS[group][name], group).load()
    return next((entry.load() for entry in entry_points(group=group, name=name)), None)
