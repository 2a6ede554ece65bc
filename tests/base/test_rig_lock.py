import subprocess
import sys
import uuid

import pytest

from bench.base.errors import RigError
from bench.base.rig_lock import hold, udp_key

HOLDER = """
import sys
from bench.base.rig_lock import hold
with hold(sys.argv[1], "it"):
    print(flush=True)
    sys.stdin.read()
"""


def test_the_lock_names_its_holder_and_dies_with_it():
    key = uuid.uuid4().hex
    command = [sys.executable, "-c", HOLDER, key]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        held = rf"the module is in use by process \d+ of user .+, since 2.*{key}"
        with pytest.raises(RigError, match=held), hold(key, "the module"):
            pass
        with hold(key + " other", "another module"):
            holder.kill()
    for _ in range(2):
        with hold(key, "the module"):
            pass


def test_aliases_of_one_address_share_a_key():
    aliases = ("localhost", "LOCALHOST", "127.0.0.1", "::1", "[::1]", "::ffff:127.0.0.1")
    assert len({udp_key(host, 5020) for host in aliases}) == 1
    assert len({udp_key("127.0.0.1", 1), udp_key("127.0.0.1", 2), udp_key("127.0.0.2", 1)}) == 3
