"""A fixture for a unit in another process."""

import contextlib

import pytest
import yaml

from tests.support.network import Relay, Weather
from tests.support.playing import ONE_POINT, started


@pytest.fixture
def served(tmp_path):
    """Starts `serve` in a process of its own, and gives a rig file and the relay on its way."""
    with contextlib.ExitStack() as stack:

        def serve(where=ONE_POINT, *options, weather=None, link=(), **changes):
            process = stack.enter_context(started("serve", where, *options))
            rig = yaml.safe_load("".join(iter(process.stdout.readline, "...\n")))
            relay = Relay(rig["link"]["port"], rig["operator"]["port"], weather or Weather())
            stack.enter_context(relay)
            rig["link"]["port"], rig["operator"]["port"] = relay.ports
            # A busy test machine can stall a process for longer than a network would.
            rig["link"].update({"timeout": "300ms", "down_after": "2s", **dict(link)})
            path = tmp_path / "rig.yaml"
            path.write_text(yaml.safe_dump({**rig, "max_gap": "2s", **changes}), encoding="utf-8")
            return path, relay

        yield serve
