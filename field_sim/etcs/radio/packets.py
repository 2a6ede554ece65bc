"""The packets of SUBSET-026 3.6.0, clause 7.4, after their header. See tables.py for the form."""

TO_TRAIN_HEADER = "NID_PACKET Q_DIR L_PACKET"
FROM_TRAIN_HEADER = "NID_PACKET L_PACKET"

#: Rows that stand in several places. A table takes one in by its name in angle brackets.
PARTS = """
<balise group>
    Q_NEWCOUNTRY
    if Q_NEWCOUNTRY = 1: NID_C
    NID_BG
<link>
    D_LINK
    <balise group>
    Q_LINKORIENTATION Q_LINKREACTION Q_LOCACC
<section timer>
    Q_SECTIONTIMER
    if Q_SECTIONTIMER = 1: T_SECTIONTIMER D_SECTIONTIMERSTOPLOC
<authority>
    V_EMA T_EMA
    N_ITER sections:
        L_SECTION
        <section timer>
    L_ENDSECTION
    <section timer>
    Q_ENDTIMER
    if Q_ENDTIMER = 1: T_ENDTIMER D_ENDTIMERSTARTLOC
    Q_DANGERPOINT
    if Q_DANGERPOINT = 1: D_DP V_RELEASEDP
    Q_OVERLAP
    if Q_OVERLAP = 1: D_STARTOL T_OL D_OL V_RELEASEOL
<static speed>
    D_STATIC V_STATIC Q_FRONT
    N_ITER categories:
        <category>
        V_DIFF
<category>
    Q_DIFF
    if Q_DIFF = 0: NC_CDDIFF
    if Q_DIFF = 1 or 2: NC_DIFF
<traction>
    M_VOLTAGE
    if M_VOLTAGE != 0: NID_CTRACTION
<level>
    M_LEVELTR
    if M_LEVELTR = 1: NID_NTC
    L_ACKLEVELTR
<initial state>
    Q_SCALE Q_TRACKINIT
    if Q_TRACKINIT = 1: D_TRACKINIT
<axle load speed>
    D_AXLELOAD L_AXLELOAD Q_FRONT
    N_ITER loads: M_AXLELOADCAT V_AXLELOAD
<suitability>
    D_SUITABILITY Q_SUITABILITY
    if Q_SUITABILITY = 0: M_LINEGAUGE
    if Q_SUITABILITY = 1: M_AXLELOADCAT
    if Q_SUITABILITY = 2: <traction>
<text mode and level>
    M_MODETEXTDISPLAY M_LEVELTEXTDISPLAY
    if M_LEVELTEXTDISPLAY = 1: NID_NTC
<text display>
    Q_SCALE Q_TEXTCLASS Q_TEXTDISPLAY D_TEXTDISPLAY
    <text mode and level>
    L_TEXTDISPLAY T_TEXTDISPLAY
    <text mode and level>
    <text confirmation>
<text confirmation>
    Q_TEXTCONFIRM
    if Q_TEXTCONFIRM != 0:
        Q_CONFTEXTDISPLAY Q_TEXTREPORT
        if Q_TEXTREPORT = 1: NID_TEXTMESSAGE NID_C NID_RBC
<kilometre>
    <balise group>
    D_POSOFF Q_MPOSITION M_POSITION
<mode>
    D_MAMODE M_MAMODE V_MAMODE L_MAMODE L_ACKMAMODE Q_MAMODE
<speed factor>
    V_NVKVINT M_NVKVINT
    if Q_NVKVINTSET = 1: M_NVKVINT
<speed factors>
    Q_NVKVINTSET
    if Q_NVKVINTSET = 1: A_NVP12 A_NVP23
    <speed factor>
    N_ITER speed_factors: <speed factor>
<correction factors>
    M_NVAVADH M_NVEBCL Q_NVKINT
    if Q_NVKINT = 1:
        <speed factors>
        N_ITER sets: <speed factors>
        L_NVKRINT M_NVKRINT
        N_ITER length_factors: L_NVKRINT M_NVKRINT
        M_NVKTINT
<position>
    D_LRBG Q_DIRLRBG Q_DLRBG L_DOUBTOVER L_DOUBTUNDER Q_LENGTH
    if Q_LENGTH = 1 or 2: L_TRAININT
    V_TRAIN Q_DIRTRAIN M_MODE M_LEVEL
    if M_LEVEL = 1: NID_NTC
"""

TO_TRAIN = """
3 National values
    Q_SCALE D_VALIDNV NID_C
    N_ITER countries: NID_C
    V_NVSHUNT V_NVSTFF V_NVONSIGHT V_NVLIMSUPERV V_NVUNFIT V_NVREL D_NVROLL
    Q_NVSBTSMPERM Q_NVEMRRLS Q_NVGUIPERM Q_NVSBFBPERM Q_NVINHSMICPERM
    V_NVALLOWOVTRP V_NVSUPOVTRP D_NVOVTRP T_NVOVTRP D_NVPOTRP
    M_NVCONTACT T_NVCONTACT M_NVDERUN D_NVSTFF Q_NVDRIVER_ADHES
    A_NVMAXREDADH1 A_NVMAXREDADH2 A_NVMAXREDADH3 Q_NVLOCACC
    <correction factors>
5 Linking
    Q_SCALE
    <link>
    N_ITER links: <link>
12 Level 1 movement authority
    Q_SCALE V_MAIN
    <authority>
15 Level 2/3 movement authority
    Q_SCALE
    <authority>
21 Gradient profile
    Q_SCALE D_GRADIENT Q_GDIR G_A
    N_ITER changes: D_GRADIENT Q_GDIR G_A
27 Static speed profile
    Q_SCALE
    <static speed>
    N_ITER changes: <static speed>
39 Change of traction system
    Q_SCALE D_TRACTION
    <traction>
40 Change of allowed current
    Q_SCALE D_CURRENT M_CURRENT
41 Level transition order
    Q_SCALE D_LEVELTR
    <level>
    N_ITER levels: <level>
42 Session management
    Q_RBC NID_C NID_RBC NID_RADIO Q_SLEEPSESSION
44 Data for applications outside ETCS
    NID_XUSER
    if NID_XUSER = 102: NID_NTC
    other data
45 Radio network registration
    NID_MN
49 Balises for the shunting area
    N_ITER groups: <balise group>
51 Axle load speed profile
    <initial state>
    if Q_TRACKINIT = 0:
        <axle load speed>
        N_ITER areas: <axle load speed>
52 Permitted braking distance
    <initial state>
    if Q_TRACKINIT = 0:
        D_PBD Q_GDIR G_PBDSR Q_PBDSR D_PBDSR L_PBDSR
        N_ITER areas: D_PBD Q_GDIR G_PBDSR Q_PBDSR D_PBDSR L_PBDSR
57 Authority request parameters
    T_MAR T_TIMEOUTRQST T_CYCRQST
58 Position report parameters
    Q_SCALE T_CYCLOC D_CYCLOC M_LOC
    N_ITER locations: D_LOC Q_LGTLOC
63 Balises in the SR authority
    N_ITER groups: <balise group>
64 Inhibition of revocable restrictions from balises
65 Temporary speed restriction
    Q_SCALE NID_TSR D_TSR L_TSR Q_FRONT V_TSR
66 Temporary speed restriction revoked
    NID_TSR
68 Track condition
    <initial state>
    if Q_TRACKINIT = 0:
        D_TRACKCOND L_TRACKCOND M_TRACKCOND
        N_ITER conditions: D_TRACKCOND L_TRACKCOND M_TRACKCOND
69 Station platforms
    <initial state>
    if Q_TRACKINIT = 0:
        D_TRACKCOND L_TRACKCOND M_PLATFORM Q_PLATFORM
        N_ITER platforms: D_TRACKCOND L_TRACKCOND M_PLATFORM Q_PLATFORM
70 Route suitability
    <initial state>
    if Q_TRACKINIT = 0:
        <suitability>
        N_ITER changes: <suitability>
71 Adhesion factor
    Q_SCALE D_ADHESION L_ADHESION M_ADHESION
72 Plain text
    <text display>
    L_TEXT text: X_TEXT
76 Fixed text
    <text display>
    Q_TEXT
79 Geographical position
    Q_SCALE
    <kilometre>
    N_ITER references: <kilometre>
80 Mode profile
    Q_SCALE
    <mode>
    N_ITER areas: <mode>
88 Level crossing
    Q_SCALE NID_LX D_LX L_LX Q_LXSTATUS
    if Q_LXSTATUS = 1:
        V_LX Q_STOPLX
        if Q_STOPLX = 1: L_STOPLX
131 RBC transition order
    Q_SCALE D_RBCTR NID_C NID_RBC NID_RADIO Q_SLEEPSESSION
136 Infill location reference
    <balise group>
138 Reversing area
    Q_SCALE D_STARTREVERSE L_REVERSEAREA
139 Reversing supervision
    Q_SCALE D_REVERSE V_REVERSE
140 Train running number from the RBC
    NID_OPERATIONAL
143 Session with a neighbouring infill unit
    Q_RIU NID_C NID_RIU NID_RADIO
180 LSSMA display toggle order
    Q_LSSMA
    if Q_LSSMA = 1: T_LSSMA
254 Default information
"""

FROM_TRAIN = """
0 Position report
    Q_SCALE NID_LRBG
    <position>
1 Position report from two balise groups
    Q_SCALE NID_LRBG NID_PRVLRBG
    <position>
2 Supported system versions
    M_VERSION
    N_ITER versions: M_VERSION
3 Onboard telephone numbers
    N_ITER numbers: NID_RADIO
4 Error report
    M_ERROR
5 Train running number
    NID_OPERATIONAL
9 Level 2/3 transition
    NID_LTRBG
11 Validated train data
    NC_CDTRAIN NC_TRAIN L_TRAIN V_MAXTRAIN M_LOADINGGAUGE M_AXLELOADCAT M_AIRTIGHT N_AXLE
    N_ITER tractions: <traction>
    N_ITER national_systems: NID_NTC
44 Data for applications outside ETCS
    NID_XUSER
    other data
"""

#: A message holds any other packet once, or once for each direction (8.4.1.4 and 8.4.1.5).
#: These may repeat, each time with another value of the variable that is named.
REPEATABLE = {44: "", 65: "NID_TSR", 66: "NID_TSR", 88: "NID_LX"}
