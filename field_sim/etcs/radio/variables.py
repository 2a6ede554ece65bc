"""The variables of SUBSET-026 3.6.0, clause 7.5. Names in one row share width and codes."""

from field_sim.etcs.radio.values import (
    Variable,
    balise_group,
    codes,
    digits,
    distance,
    flags,
    number,
    shift,
    speed,
    steps,
    system_version,
)

MODES = "FS|OS|SR|SH|UN|SL|SB|TR|PT|SF|IS|NL|LS|SN|RV|PS"
CONDITIONS = (
    *("non-stopping area", "tunnel stopping area", "sound the horn", "lower the pantograph"),
    *("radio hole", "air tightness", "no regenerative brake", "no eddy current service brake"),
    *("no magnetic shoe brake", "switch off the main switch", "no eddy current emergency brake"),
)
_LEVELS = "level 0|level NTC|level 1|level 2|level 3"
_CANT = "|".join(f"{mm} mm" for mm in (80, 100, 130, 150, 165, 180, 210, 225, 245, 275, 300))
_CATEGORIES = "freight P|freight G|passenger"
_PLATFORMS = "200|300 to 380|550|580|680|685|730|760|840|900|915|920|960|1100"
TRAIN_LENGTHS = (0, 25, 50, 75, 100, 150, *range(200, 2701, 100))
_NO_CAP = {61: "no cap, show the target", 62: "no cap, show the time to indication", 63: "no cap"}
REDUCED_ADHESION = steps(6, 0.05, "m/s2", special=_NO_CAP)

ERRORS = """linking|linked group message|unlinked group message|radio consistency|radio sequence
    |safe connection"""

VARIABLES: dict[str, Variable] = {
    "A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3": REDUCED_ADHESION,
    "A_NVP12 A_NVP23": steps(6, 0.05, "m/s2"),
    # Distances and lengths
    """D_ADHESION D_AXLELOAD D_CURRENT D_DP D_EMERGENCYSTOP D_ENDTIMERSTARTLOC D_GRADIENT D_LINK
    D_LOC D_LX D_MAMODE D_NVOVTRP D_NVPOTRP D_OL D_PBD D_PBDSR D_POSOFF D_RBCTR
    D_SECTIONTIMERSTOPLOC D_STARTOL D_STARTREVERSE D_STATIC D_SUITABILITY D_TAFDISPLAY
    D_TRACKCOND D_TRACKINIT D_TRACTION D_TSR L_ACKLEVELTR L_ACKMAMODE L_ADHESION L_AXLELOAD
    L_ENDSECTION L_LX L_PBDSR L_REVERSEAREA L_SECTION L_STOPLX L_TAFDISPLAY L_TRACKCOND
    L_TSR""": distance(),
    "D_CYCLOC": distance("no cycle"),
    "D_LEVELTR D_VALIDNV": distance("now"),
    "D_LRBG L_DOUBTOVER L_DOUBTUNDER": distance("unknown"),
    "D_NVROLL D_NVSTFF D_REVERSE D_SR L_MAMODE": distance("infinite"),
    "D_REF": shift(),
    "D_TEXTDISPLAY L_TEXTDISPLAY": distance("not limited by distance"),
    "L_MESSAGE": steps(10, 1, "bytes"),
    "L_NVKRINT": codes(5, "|".join(f"{metres} m" for metres in TRAIN_LENGTHS)),
    "L_PACKET": steps(13, 1, "bits"),
    "L_TEXT": number(8),
    "L_TRAIN": steps(12, 1, "m"),
    "L_TRAININT": steps(15, 1, "m"),
    # Gradients
    "G_A": steps(8, 1, "permille", "end of the profile"),
    "G_PBDSR": steps(8, 1, "permille"),
    # Miscellaneous
    "M_ACK": codes(1, "no acknowledgement|acknowledge"),
    "M_ADHESION": codes(1, "slippery|not slippery"),
    "M_AIRTIGHT": codes(2, "not fitted|fitted"),
    "M_AXLELOADCAT": codes(7, "A|HS17|B1|B2|C2|C3|C4|D2|D3|D4|D4XL|E4|E5"),
    "M_CURRENT": steps(10, 10, "A", "no limit", up_to=1000),
    "M_ERROR": codes(8, f"{ERRORS}|critical fault|double linking|double repositioning"),
    "M_LEVEL M_LEVELTR": codes(3, _LEVELS),
    "M_LEVELTEXTDISPLAY": codes(3, f"{_LEVELS}|any level"),
    "M_LINEGAUGE": flags(8, "G1|GA|GB|GC", zero=None),
    "M_LOADINGGAUGE": codes(8, "none|G1|GA|GB|GC"),
    "M_LOC": codes(3, "now|at every LRBG|not at LRBGs"),
    "M_MAMODE": codes(2, "OS|SH|LS"),
    "M_MODE": codes(4, MODES),
    "M_MODETEXTDISPLAY": codes(4, "FS|OS|SR|-|UN|-|SB|TR|PT|-|-|-|LS|-|RV|any mode"),
    "M_NVAVADH": steps(5, 0.05, up_to=20),
    "M_NVCONTACT Q_LINKREACTION": codes(2, "trip|service brake|no reaction"),
    "M_NVEBCL": codes(4, "50 %|90 %|99 %|" + "|".join(f"99.{'9' * n} %" for n in range(1, 8))),
    "M_NVKRINT M_NVKTINT": steps(5, 0.05),
    "M_NVKVINT": steps(7, 0.02),
    "M_PLATFORM": codes(4, _PLATFORMS.replace("|", " mm|") + " mm"),
    "M_POSITION": steps(24, 1, "m", "no more calculation", up_to=9_999_999),
    "M_VERSION": system_version(),
    "M_VOLTAGE": codes(4, "not electrified|AC 25 kV|AC 15 kV|DC 3 kV|DC 1.5 kV|DC 600/750 V"),
    "M_TRACKCOND": codes(4, "|".join(CONDITIONS)),
    # Numbers, classes and identities
    "N_AXLE": number(10, "unknown"),
    "N_ITER": number(5),
    "NC_CDDIFF NC_CDTRAIN": codes(4, _CANT),
    "NC_DIFF": codes(4, _CATEGORIES),
    "NC_TRAIN": flags(15, _CATEGORIES),
    "NID_BG": number(14, "unknown"),
    "NID_C NID_CTRACTION": number(10),
    "NID_EM": number(4),
    "NID_ENGINE": number(24),
    "NID_LRBG NID_PRVLRBG": balise_group("unknown"),
    "NID_LTRBG": balise_group(),
    "NID_LX NID_MESSAGE NID_NTC NID_PACKET NID_TEXTMESSAGE": number(8),
    "NID_MN": digits(24, "none"),
    "NID_OPERATIONAL": digits(32),
    "NID_RADIO": digits(64, "the short number"),
    "NID_RBC": number(14, "the last known RBC"),
    "NID_RIU": number(14),
    "NID_TSR": number(8, "cannot be revoked"),
    "NID_XUSER": number(9),
    # Qualifiers
    """M_NVDERUN Q_DANGERPOINT Q_ENDTIMER Q_NEWCOUNTRY Q_NVDRIVER_ADHES Q_NVGUIPERM
    Q_NVINHSMICPERM Q_NVKINT Q_NVSBFBPERM Q_NVSBTSMPERM Q_OVERLAP Q_SECTIONTIMER Q_SLEEPSESSION
    Q_STOPLX Q_TEXTREPORT""": codes(1, "no|yes"),
    "Q_CONFTEXTDISPLAY": codes(1, "acknowledging ends it|acknowledging is a further condition"),
    "Q_DIFF": codes(2, "cant deficiency|category, replacing cant|category, not replacing cant"),
    "Q_DIR": codes(2, "reverse|nominal|both"),
    "Q_DIRLRBG Q_DIRTRAIN Q_DLRBG": codes(2, "reverse|nominal|unknown"),
    "Q_EMERGENCYSTOP": codes(2, "accepted, EOA changed|accepted, EOA kept|unconditional|rejected"),
    "Q_FRONT": codes(1, "train length delay|no train length delay"),
    "Q_GDIR": codes(1, "downhill|uphill"),
    "Q_INFILL": codes(1, "enter|exit"),
    "Q_LENGTH": codes(2, "no information|confirmed by device|confirmed by driver|integrity lost"),
    "Q_LGTLOC": codes(1, "min safe rear|max safe front"),
    "Q_LINKORIENTATION Q_ORIENTATION": codes(1, "reverse|nominal"),
    "Q_LOCACC Q_NVLOCACC": steps(6, 1, "m"),
    "Q_LSSMA": codes(1, "off|on"),
    "Q_LXSTATUS": codes(1, "protected|not protected"),
    "Q_MAMODE": codes(1, "SvL from the authority|SvL at the start of the profile"),
    "Q_MARQSTREASON": flags(5, "start|perturbation|timer|description deleted|track ahead free"),
    "Q_MPOSITION": codes(1, "counting down|counting up"),
    "Q_NVEMRRLS": codes(1, "at standstill|under the permitted speed"),
    "Q_NVKVINTSET": codes(2, "freight|passenger"),
    "Q_PBDSR": codes(1, "emergency brake|service brake"),
    "Q_PLATFORM": codes(2, "left|right|both sides"),
    "Q_RBC Q_RIU": codes(1, "close the session|open a session"),
    "Q_SCALE": codes(2, "0.1 m|1 m|10 m"),
    "Q_STATUS": codes(2, "invalid|valid|unknown"),
    "Q_SUITABILITY": codes(2, "loading gauge|axle load|traction"),
    "Q_TEXT": codes(8, "level crossing not protected|acknowledgement"),
    "Q_TEXTCLASS": codes(2, "auxiliary|important"),
    "Q_TEXTCONFIRM": codes(2, "none|confirm|confirm, or service brake|confirm, or emergency brake"),
    "Q_TEXTDISPLAY": codes(1, "any one condition|all conditions"),
    "Q_TRACKINIT": codes(1, "a profile follows|resume the initial state"),
    # Times
    "T_CYCLOC T_NVCONTACT": steps(8, 1, "s", "infinite"),
    "T_CYCRQST": steps(8, 1, "s", "no repeat"),
    "T_EMA T_ENDTIMER T_OL T_SECTIONTIMER": steps(10, 1, "s", "infinite"),
    "T_LSSMA T_NVOVTRP": steps(8, 1, "s"),
    "T_MAR": steps(8, 1, "s", "no request"),
    "T_TEXTDISPLAY": steps(10, 1, "s", "not limited by time"),
    "T_TIMEOUTRQST": steps(10, 1, "s", "no request"),
    "T_TRAIN": steps(32, 0.01, "s", "unknown"),
    # Speeds
    """V_AXLELOAD V_DIFF V_EMA V_LX V_MAXTRAIN V_NVALLOWOVTRP V_NVKVINT V_NVLIMSUPERV V_NVONSIGHT
    V_NVREL V_NVSHUNT V_NVSTFF V_NVSUPOVTRP V_NVUNFIT V_REVERSE V_TRAIN V_TSR V_MAIN""": speed(),
    "V_MAMODE": speed("the national value"),
    "V_RELEASEDP V_RELEASEOL": speed("the national value", {126: "calculate on board"}),
    "V_STATIC": speed("end of the profile"),
    # Text, in ISO 8859-1
    "X_TEXT": Variable(8, {}, lambda raw, scale: repr(chr(raw))),
}
