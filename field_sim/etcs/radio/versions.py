"""The versions of SUBSET-026: 3.6.0 in full, and each older one as its differences.

2.3.0 is system version X = 1 as 6.5.1 gives it, and so has the packets of 1.1 too.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from field_sim.etcs.radio import messages, packets
from field_sim.etcs.radio.errors import RadioError
from field_sim.etcs.radio.tables import Layout, TableReader, outline, slots
from field_sim.etcs.radio.values import Variable, codes, digits, distance, flags, number, steps
from field_sim.etcs.radio.variables import CONDITIONS, ERRORS, MODES, REDUCED_ADHESION, VARIABLES


@dataclass(frozen=True, slots=True, kw_only=True)
class _Changes:
    """What a version has in place of the next newer one."""

    m_version: int
    variables: Mapping[str, Variable]
    renamed: Mapping[str, str] = field(default_factory=dict)
    parts: str = ""
    packets_to_train: str = ""
    packets_from_train: str = ""
    messages_to_train: str = ""
    messages_from_train: str = ""


_V3_6_0 = _Changes(
    m_version=33,
    variables=VARIABLES,
    parts=packets.PARTS + messages.PARTS,
    packets_to_train=packets.TO_TRAIN,
    packets_from_train=packets.FROM_TRAIN,
    messages_to_train=messages.TO_TRAIN,
    messages_from_train=messages.FROM_TRAIN,
)

_V3_4_0 = _Changes(
    m_version=32,
    renamed={"V_EMA": "V_LOA", "T_EMA": "T_LOA"},
    variables={
        "A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3": steps(6, 0.05, "m/s2"),
        "Q_MARQSTREASON": flags(
            5, "start|pre-indication|timer|description deleted|track ahead free"
        ),
    },
    packets_from_train="""
2 does not exist
""",
    messages_to_train="""
38 Session opened by the RBC
""",
    messages_from_train="""
159 Session established
    optional 3
""",
)

_CATEGORIES_2_3_0 = """275 mm|80 mm|100 mm|130 mm|150 mm|165 mm|180 mm|225 mm|300 mm
    |freight P|freight G|passenger|245 mm|210 mm"""
_CONDITIONS_2_3_0 = (
    *(f"non-stopping area ({why})" for why in ("tunnel", "bridge", "other reasons")),
    *CONDITIONS[3:10],
)

_V2_3_0 = _Changes(
    m_version=16,
    renamed={"NID_NTC": "NID_STM", "NID_PRVLRBG": "NID_PRVBG"},
    variables={
        "A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3": REDUCED_ADHESION,
        "D_VALIDNV": distance(),
        "M_AXLELOAD": steps(7, 0.5, "t", up_to=80, special={126: "above 40 t"}),
        "M_ERROR": codes(8, f"{ERRORS}|failure not critical to safety|critical failure"),
        "M_LOADINGGAUGE": Variable(8, {0: "undefined"}, lambda raw, scale: "not interoperable"),
        "M_MAMODE": codes(2, "OS|SH"),
        "M_MODE": codes(4, MODES.removesuffix("|PS").replace("LS", "LS, or SN in level NTC")),
        "M_MODETEXTDISPLAY": codes(4, "FS|OS|SR|-|UN|-|SB|TR|PT|-|-|-|-|-|RV|any mode"),
        "M_POSITION": steps(20, 1, "m", "no more calculation"),
        "M_TRACKCOND": codes(4, "|".join(_CONDITIONS_2_3_0)),
        "M_TRACKCONDBC": VARIABLES["M_TRACKCOND"],
        "M_TRACTION": number(8),
        "NC_DIFF": codes(4, _CATEGORIES_2_3_0),
        "NC_TRAIN": flags(15, _CATEGORIES_2_3_0),
        "NID_OPERATIONAL": digits(32, "unknown"),
        "Q_EMERGENCYSTOP": codes(2, "accepted|rejected|unconditional"),
        "Q_NVSRBKTRG Q_TRACKDEL": codes(1, "no|yes"),
        "Q_TEXTCONFIRM": codes(2, "none|confirm|confirm, or service brake"),
    },
    parts="""
<category>
    NC_DIFF
<traction>
    M_TRACTION
<axle load speed>
    D_AXLELOAD L_AXLELOAD Q_FRONT
    N_ITER loads: M_AXLELOAD V_AXLELOAD
<suitability>
    D_SUITABILITY Q_SUITABILITY
    if Q_SUITABILITY = 1: M_AXLELOAD
    if Q_SUITABILITY = 2: <traction>
<voltage>
    M_VOLTAGE
    if M_VOLTAGE != 0: NID_CTRACTION
<suitability of 1.1>
    D_SUITABILITY Q_SUITABILITY
    if Q_SUITABILITY = 0: M_LINEGAUGE
    if Q_SUITABILITY = 1: M_AXLELOADCAT
    if Q_SUITABILITY = 2: <voltage>
<text confirmation>
    Q_TEXTCONFIRM
<mode>
    D_MAMODE M_MAMODE V_MAMODE L_MAMODE L_ACKMAMODE
<common packets>
    optional 3 5 39 41 42 44 45 51 57 58 65 66 68 70 71 72 79 131 138 139 140 203 206 207 239
""",
    packets_to_train="""
3 National values
    Q_SCALE D_VALIDNV
    N_ITER countries: NID_C
    V_NVSHUNT V_NVSTFF V_NVONSIGHT V_NVUNFIT V_NVREL D_NVROLL Q_NVSRBKTRG Q_NVEMRRLS
    V_NVALLOWOVTRP V_NVSUPOVTRP D_NVOVTRP T_NVOVTRP D_NVPOTRP
    M_NVCONTACT T_NVCONTACT M_NVDERUN D_NVSTFF Q_NVDRIVER_ADHES
40 does not exist
44 Data for applications outside ETCS
    NID_XUSER
    other data
51 Axle load speed profile
    Q_SCALE Q_TRACKINIT
    <axle load speed>
    N_ITER areas: <axle load speed>
52 does not exist
64 does not exist
69 does not exist
76 does not exist
88 does not exist
143 does not exist
180 does not exist
203 National values for braking curves
    Q_NVGUIPERM Q_NVSBFBPERM Q_NVINHSMICPERM A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3
    <correction factors>
206 Track condition
    <initial state>
    if Q_TRACKINIT = 0:
        D_TRACKCOND L_TRACKCOND M_TRACKCONDBC
        N_ITER conditions: D_TRACKCOND L_TRACKCOND M_TRACKCONDBC
207 Route suitability
    <initial state>
    if Q_TRACKINIT = 0:
        <suitability of 1.1>
        N_ITER changes: <suitability of 1.1>
239 Change of traction system
    Q_SCALE D_TRACTION
    <voltage>
""",
    packets_from_train="""
5 does not exist
11 Validated train data
    NID_OPERATIONAL NC_TRAIN L_TRAIN V_MAXTRAIN M_LOADINGGAUGE M_AXLELOAD M_AIRTIGHT
    N_ITER tractions: <traction>
    N_ITER national_systems: NID_NTC
""",
    messages_to_train="""
9 Request to shorten the authority
    packet 15
    optional 80
15 Conditional emergency stop
    NID_EM Q_SCALE Q_DIR D_EMERGENCYSTOP
24 General message
    optional 21 27 254
    <common packets>
28 Shunting authorised
    T_TRAIN
    optional 49
    <common packets>
33 Movement authority with a shifted reference
    Q_SCALE D_REF
    packet 15
    optional 21 27 80
    <common packets>
34 Track ahead free request
    Q_SCALE Q_DIR D_TAFDISPLAY L_TAFDISPLAY
37 Infill authority
    packet 136
    packet 12
    optional 5 21 27 39 41 44 51 65 66 68 70 71 80 138 139 206 207 239
""",
    messages_from_train="""
132 Authority request
    Q_TRACKDEL
    packet 0 or 1
    optional 9
136 Position report
    packet 0 or 1
    optional 4 44
157 Start of mission position report
    Q_STATUS
    packet 0 or 1
    optional 4 44
158 does not exist
""",
)

_CHAINS = {
    "2.3.0": (_V3_6_0, _V3_4_0, _V2_3_0),
    "3.4.0": (_V3_6_0, _V3_4_0),
    "3.6.0": (_V3_6_0,),
}

#: The M_VERSION of each version, oldest first.
VERSIONS = {name: chain[-1].m_version for name, chain in _CHAINS.items()}


@dataclass(frozen=True, slots=True)
class Language:
    """Every layout of one version."""

    version: str
    messages: Mapping[int, Layout]
    packets_to_train: Mapping[int, Layout]
    packets_from_train: Mapping[int, Layout]

    def packets(self, message: int) -> Mapping[int, Layout]:
        """The packets that travel the same way as `message`."""
        from_train = message >= messages.FIRST_FROM_TRAIN
        return self.packets_from_train if from_train else self.packets_to_train


@cache
def language(version: str) -> Language:
    """The layouts of `version`, which is one of VERSIONS."""
    if version not in _CHAINS:
        raise RadioError("version", f"is {version!r}. Use one of: {', '.join(VERSIONS)}")
    chain = _CHAINS[version]
    reader = TableReader(
        {name: v for c in chain for names, v in c.variables.items() for name in names.split()},
        dict(outline("".join(c.parts for c in chain))),
        {newest: name for c in chain for newest, name in c.renamed.items()},
    )
    return Language(
        version,
        reader.read(messages.TO_TRAIN_HEADER, "".join(c.messages_to_train for c in chain))
        | reader.read(messages.FROM_TRAIN_HEADER, "".join(c.messages_from_train for c in chain)),
        reader.read(packets.TO_TRAIN_HEADER, "".join(c.packets_to_train for c in chain)),
        reader.read(packets.FROM_TRAIN_HEADER, "".join(c.packets_from_train for c in chain)),
    )


@cache
def variable_names() -> tuple[str, ...]:
    """The name of every variable in any version."""
    changes = _CHAINS["2.3.0"]
    names = {name for c in changes for group in c.variables for name in group.split()}
    return tuple(sorted(names.union(*(c.renamed.values() for c in changes))))


def newest_name(name: str) -> str:
    """What 3.6.0 calls a variable."""
    pairs = (pair for changes in _CHAINS["2.3.0"] for pair in changes.renamed.items())
    return next((newest for newest, older in pairs if older == name), name)


@cache
def width(message: int | None, name: str) -> int:
    """The most bits that a variable has in this message, or in any; 0 if it is never there."""
    layouts: list[Layout] = []
    for each in map(language, VERSIONS):
        for layout in each.messages.values():
            if message in (None, layout.number):
                layouts += [layout, *(each.packets(layout.number)[n] for n in layout.allowed)]
    found = (slot for layout in layouts for slot in slots(layout.rows))
    name = newest_name(name)
    return max((s.variable.bits for s in found if newest_name(s.name) == name), default=0)
