"""The messages of SUBSET-026 3.6.0, chapter 8, after their header. See tables.py for the form."""

TO_TRAIN_HEADER = "NID_MESSAGE L_MESSAGE T_TRAIN M_ACK NID_LRBG"
FROM_TRAIN_HEADER = "NID_MESSAGE L_MESSAGE T_TRAIN NID_ENGINE"

#: Messages from the train have this number or a higher one.
FIRST_FROM_TRAIN = 128

#: What message 24 may hold if it comes from an infill unit, and what it may hold only then.
FROM_INFILL_UNIT, ONLY_FROM_INFILL_UNIT = {44, 45, 143, 180, 254}, {143, 254}

PARTS = """
<common packets>
    optional 3 5 39 40 41 42 44 45 51 52 57 58 64 65 66 68 69 70 71 72 76 79 88 131 138 139 140 180
"""

TO_TRAIN = """
2 SR authorisation
    Q_SCALE D_SR
    optional 63
3 Movement authority
    packet 15
    optional 21 27 49 80
    <common packets>
6 Exit from trip recognised
8 Train data acknowledged
    T_TRAIN
9 Request to shorten the authority
    packet 15
    optional 49 80
15 Conditional emergency stop
    NID_EM Q_SCALE D_REF Q_DIR D_EMERGENCYSTOP
16 Unconditional emergency stop
    NID_EM
18 Emergency stop revoked
    NID_EM
24 General message
    optional 21 27 143 254
    <common packets>
27 Shunting refused
    T_TRAIN
28 Shunting authorised
    T_TRAIN
    optional 3 44 49
32 System version
    M_VERSION
33 Movement authority with a shifted reference
    Q_SCALE D_REF
    packet 15
    optional 21 27 49 80
    <common packets>
34 Track ahead free request
    Q_SCALE D_REF Q_DIR D_TAFDISPLAY L_TAFDISPLAY
37 Infill authority
    packet 136
    packet 12
    optional 5 21 27 39 40 41 44 49 51 52 65 66 68 69 70 71 80 88 138 139
39 End of session acknowledged
    always M_ACK = 0
40 Train rejected
41 Train accepted
43 Start of mission position confirmed
45 Coordinate system assigned
    Q_ORIENTATION
"""

FROM_TRAIN = """
129 Validated train data
    packet 0 or 1
    packet 11
130 Request for shunting
    packet 0 or 1
132 Authority request
    Q_MARQSTREASON
    packet 0 or 1
    optional 9
136 Position report
    packet 0 or 1
    optional 4 5 44
137 Shortening granted
    T_TRAIN
    packet 0 or 1
138 Shortening rejected
    T_TRAIN
    packet 0 or 1
146 Acknowledgement
    T_TRAIN
147 Emergency stop acknowledged
    NID_EM Q_EMERGENCYSTOP
    packet 0 or 1
149 Track ahead free granted
    packet 0 or 1
150 End of mission
    packet 0 or 1
153 Infill request
    NID_C NID_BG Q_INFILL
    packet 0 or 1
154 No compatible version
155 Open the session
156 Close the session
157 Start of mission position report
    Q_STATUS
    packet 0 or 1
    optional 4 5 44
158 Text acknowledged by the driver
    NID_TEXTMESSAGE
    packet 0 or 1
159 Session established
    packet 2 or 3
"""
