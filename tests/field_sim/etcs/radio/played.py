"""An RBC that a test plays against the train's side."""

import copy
from dataclasses import replace

from field_sim.etcs.radio.decoding import decode
from field_sim.etcs.radio.encoding import encode
from field_sim.etcs.radio.onboard import Onboard
from field_sim.etcs.radio.onboard_state import BaliseGroup, Parameters, Position, TrainData
from field_sim.etcs.radio.versions import VERSIONS

GROUP = BaliseGroup(16385, at=1000)
TRAIN = TrainData(engine=7, length=200, top_speed=120 / 3.6, number=4711)
UNKNOWN = 16777215


def packet(number, **fields):
    return {"NID_PACKET": number, "Q_DIR": 1, **fields}


def end(length, **fields):
    flags = dict.fromkeys(["Q_SECTIONTIMER", "Q_ENDTIMER", "Q_DANGERPOINT", "Q_OVERLAP"], 0)
    return packet(15, Q_SCALE=1, V_EMA=0, T_EMA=1023, L_ENDSECTION=length, **flags) | fields


# 100 km/h to 500 m, then 40 km/h to 2000 m; 5 permille down to 300 m, then 2 up.
SPEEDS = packet(27, Q_SCALE=2, D_STATIC=0, V_STATIC=20, Q_FRONT=0) | {
    "changes": [
        {"D_STATIC": 50, "V_STATIC": 8, "Q_FRONT": 1},
        {"D_STATIC": 150, "V_STATIC": 127, "Q_FRONT": 1},
    ]
}
GRADIENTS = packet(21, Q_SCALE=1, D_GRADIENT=0, Q_GDIR=0, G_A=5) | {
    "changes": [{"D_GRADIENT": 300, "Q_GDIR": 1, "G_A": 2}]
}
CLOSE = packet(42, Q_RBC=0, NID_C=1, NID_RBC=1, NID_RADIO=1, Q_SLEEPSESSION=0)


def kept(train):
    """What a rejected message must leave as it is."""
    state = train.state
    held = (state.mode, state.level, state.session, state.parameters, state.emergencies)
    return copy.deepcopy((*held, state.authority, state.track))


class Rbc:
    def __init__(self, version="3.6.0", group=GROUP, now=10.0, train=TRAIN, **parameters):
        self.train = Onboard(train, Parameters(**parameters))
        self.version, self.now, self.at = version, now, Position(1020, group=group)

    def say(self, number, *packets, **fields):
        self.now += 0.1
        group = self.at.group.identity if self.at.group else UNKNOWN
        stamp = round(self.now * 100) % 2**32
        header = {"NID_MESSAGE": number, "T_TRAIN": stamp, "M_ACK": 0, "NID_LRBG": group}
        data = encode({**header, **fields, "packets": list(packets)}, self.version)
        return self.train.receive(self.now, self.at, data)

    def heard(self):
        self.last = [decode(data, self.version) for data in self.train.drain()]
        return [message["NID_MESSAGE"] for message in self.last]

    def run(self, seconds=0.0, **place):
        self.now += seconds
        self.at = replace(self.at, **place)
        self.train.advance(self.now, self.at)
        return self.heard()

    def open(self, m_version=None):
        self.train.start_mission(self.now, self.at)
        self.say(32, M_VERSION=m_version or VERSIONS[self.version], NID_LRBG=UNKNOWN)
        return self.heard()

    def ready(self):
        self.open()
        self.say(8, T_TRAIN_2=self.last[-1]["T_TRAIN"])
        self.heard()
        return self

    def running(self, *packets, **fields):
        offer = end(900, **fields)
        assert self.ready().say(3, offer, SPEEDS, GRADIENTS, *packets).failed is None
        self.heard()
        return self

    def stop_at(self, distance, identity=1):
        shift = {} if self.version == "2.3.0" else {"D_REF": 0}
        return self.say(15, NID_EM=identity, Q_SCALE=1, Q_DIR=1, D_EMERGENCYSTOP=distance, **shift)

    def rejects(self, check, act):
        self.heard()
        before = kept(self.train)
        received = act()
        assert (received.failed, kept(self.train)) == (check, before)
        return received.reason


def limits(rbc):
    return [(s.start, s.end, round(s.value * 3.6)) for s in rbc.train.authority.limits]
