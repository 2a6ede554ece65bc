# A JOP desk, as `k2002-bench desk learn` found it. You may edit it.
format: 1

station: Passing loop

# Places are in pixels from the top left: X,Y and WIDTHxHEIGHT.
picture:
  size: 800x480
  cell: 8x12
  grey: 160
  park: 652,292
  lag: 20ms
  flash: 500ms
  bars: 8,444 24x24
  bars_show: [blue red green, green blue red, red green blue]
  call_on_dark: black

# Buttons, keys and pixels, in order. They act at the pointer.
gestures:
  menu: left
  signal_menu: F2
  choose: left
  back: right
  train: left
  shunt: middle
  via: middle
  end: left
  clear: Enter
  confirm: A S D F Enter
  decline: Escape

routes:
  train: green
  shunt: white
  no_start: menu
  answer: 100ms
  via: {}

menu:
  title: 8,24 160x12
  items: 16,36 152x108
  abbreviation: Pss

# Each command, and its item in a menu.
items:
  S+: S+
  S-: S-
  NS+: NS+
  NS-: NS-
  ZRV: ZRV
  STUJ: STUJ
  DN: DN
  RC: RC
  RESET: RESET
  UK: UK
  ZUK: ZUK
  UZ: UZ
  ZUZ: ZUZ
  PN: PN>
  ZAV: ZAV>
  NUZ: NUZ>
  PST: PST>
  ZPN: PN<
  ZZAV: ZAV<
  ZNUZ: NUZ<
  ZPST: PST<

# The commands that open a page.
risky: [NS+, NS-, ZRV, PN, ZZAV, NUZ]

page:
  element: 112,96 576x12
  function: 112,84 576x12
  says:
    NUZ: [Nouzově uvolnění závěrů]
    PN: [Zapnutí přivolávací návěsti]
    NS-: [Nouzově přestavení do polohy minus]
    NS+: [Nouzově přestavení do polohy plus]
    ZZAV: [Zrušení nouzověho závěru]
    ZRV: [Zrušení rozřezu výhybky]

# Wordings, without names and numbers.
messages:
  area: 48,444 752x24
  lines: 2
  ground: 0
  alarms:
    detection-lost: [Ztráta dohledu]
    not-moving: [Nepřestavuje se]
    not-arrived: [Nepřestavena]
    cut-through: [Rozřez]
    lamp-failure: [Porucha světla]
    key-lock-failure: [Porucha zámku]
  refusals: [Nelze]
  harmless: []

# Where each is clicked, its menu's title, and the cells that are read.
elements:
  TS0:
    kind: section
    at: 116,102
    title: Pss TS0
    cells: 96,96 104,96 112,96 120,96 128,96
    also: 88,96 136,96
    looks:
      rest: [s2 s2 s2 s2 s2]
  TS:
    kind: section
    at: 164,102
    title: Pss TS
    cells: 152,96 160,96 168,96
    also: 144,96 176,96
    looks:
      rest: [s2 s2 s2]
  SK:
    kind: section
    at: 204,102
    title: Pss SK
    cells: 192,96 200,96 208,96 216,96
    also: 184,96 224,96
    looks:
      rest: [s2 s2 s2 s2]
  V2K:
    kind: section
    at: 252,102
    title: Pss V2K
    cells: 240,96 248,96 248,108 256,96 256,120 264,132
    also: 232,96 264,96 272,132
    forks: true
    looks:
      rest: [s2 s2 s4 s2 s4 s5]
  1K:
    kind: section
    at: 324,102
    title: Pss 1K
    cells: 280,96 296,96 312,96 344,96 360,96 376,96
    also: 272,96 288,96 304,96 320,96 328,96 336,96 352,96 368,96 384,96 392,96
    looks:
      rest: [s2 s2 s2 s2 s2 s2]
  2K:
    kind: section
    at: 324,138
    title: Pss 2K
    cells: 288,132 304,132 320,132 352,132 368,132
    also: 280,132 296,132 312,132 328,132 336,132 344,132 360,132 376,132 384,132
    looks:
      rest: [s2 s2 s2 s2 s2]
  V1K:
    kind: section
    at: 412,102
    title: Pss V1K
    cells: 416,96 400,120 408,96 408,108 424,96
    also: 392,132 400,96 432,96
    forks: true
    looks:
      rest: [s2 s10 s2 s10 s2]
  LK1:
    kind: section
    at: 492,102
    title: Pss LK1
    cells: 448,96 456,96 488,96 496,96 504,96
    also: 440,96 464,96 472,96 480,96 512,96
    looks:
      rest: [s2 s2 s2 s2 s2]
  LK2:
    kind: section
    at: 588,102
    title: Pss LK2
    cells: 528,96 544,96 584,96 600,96 616,96
    also: 520,96 536,96 552,96 560,96 568,96 576,96 592,96 608,96 624,96
    looks:
      rest: [s2 s2 s2 s2 s2]
  LK3:
    kind: section
    at: 684,102
    title: Pss LK3
    cells: 640,96 648,96 680,96 688,96 696,96
    also: 632,96 656,96 664,96 672,96 704,96
    looks:
      rest: [s2 s2 s2 s2 s2]
  V1:
    kind: point
    at: 420,102
    title: Pss V1
    cells: 416,96
    looks:
      plus: [s2]
      minus: [s14]
  V2:
    kind: point
    at: 244,102
    title: Pss V2
    cells: 240,96
    looks:
      plus: [s2]
      minus: [s15]
  PřS:
    kind: signal
    at: 132,114
    title: Pss PřS
    cells: 128,108
    looks:
      stop: [s16]
  S:
    kind: signal
    at: 172,114
    title: Pss S
    cells: 168,108
    looks:
      stop: [s17]
  Se1:
    kind: signal
    at: 220,114
    title: Pss Se1
    cells: 216,108
    looks:
      stop: [s18]
  S1:
    kind: signal
    at: 388,114
    title: Pss S1
    cells: 384,108
    looks:
      stop: [s17]
  S2:
    kind: signal
    at: 380,150
    title: Pss S2
    cells: 376,144
    looks:
      stop: [s17]
  PřL:
    kind: signal
    at: 636,90
    title: Pss PřL
    cells: 632,84
    looks:
      stop: [s19]
  L:
    kind: signal
    at: 524,90
    title: Pss L
    cells: 520,84
    looks:
      stop: [s20]
  Se2:
    kind: signal
    at: 444,90
    title: Pss Se2
    cells: 440,84
    looks:
      stop: [s21]
  L1:
    kind: signal
    at: 276,90
    title: Pss L1
    cells: 272,84
    looks:
      stop: [s20]
  L2:
    kind: signal
    at: 284,126
    title: Pss L2
    cells: 280,120
    looks:
      stop: [s20]
  EZ1:
    kind: key-lock
    at: 316,114
    title: Pss EZ1
    cells: 312,108
    looks:
      locked: ['s22:grey/black']
      out: ['s22:red/black']
      released: ['s22:white/black']
  EZ2:
    kind: key-lock
    at: 316,150
    title: Pss EZ2
    cells: 312,144
    looks:
      locked: ['s22:grey/black']
      out: ['s22:red/black']
      released: ['s22:white/black']
  office:
    kind: office
    at: 388,42
    title: Pss DK

# Bitmaps, row by row. The labelled picture shows them.
shapes:
  s2: 0000000000ffff0000000000
  s4: c0c0e07030381c0c0e070303
  s5: c0c0e070303f1f0000000000
  s10: 0303070e0c1c383070e0c0c0
  s14: 00000000001f3f3070e0c0c0
  s15: 0000000000f8fc0c0e070303
  s16: 00c0c0d0dcdededcd0c0c000
  s17: 004060707c7e7e7c70604000
  s18: 00e070381c06061c3870e000
  s19: 0003030b3b7b7b3b0b030300
  s20: 0002060e3e7e7e3e0e060200
  s21: 00070e1c386060381c0e0700
  s22: 003c7e7e7e3c18181e1e1e00

# The desk's own letters.
font:
  +: [0000000018187e1818000000]
  '-': [0000000000007e0000000000]
  '0': [0000003c666e5676663c0000]
  '1': [0000001838181818183c0000]
  '2': [0000003c66060c18307e0000]
  '3': [0000003c66061c06663c0000]
  '4': [0000000c1c2c6c7e0c0c0000]
  '6': [0000001c30607c66663c0000]
  '8': [0000003c66663c66663c0000]
  ':': [000000001818001818000000]
  <: [0000000c18306030180c0000]
  '>': [00000030180c060c18300000]
  A: [0000003c66667e6666660000]
  C: [0000003c66606060663c0000]
  D: [0000007c66666666667c0000]
  E: [0000007e60607c60607e0000]
  F: [0000007e60607c6060600000]
  J: [0000001e0c0c0c0c6c380000]
  K: [000000666c5870586c660000]
  L: [0000006060606060607e0000]
  M: [000000666e56566666660000]
  N: [000000667676566e6e660000]
  O: [0000003c66666666663c0000]
  P: [0000007c66667c6060600000]
  R: [0000007c66667c586c660000]
  S: [0000003c66603c06663c0000]
  T: [0000007e1818181818180000]
  U: [0000006666666666663c0000]
  V: [000000666666662c2c180000]
  Y: [00000066662c181818180000]
  Z: [0000007e060c1830607e0000]
  a: [00000000003c063e663e0000]
  b: [00000060607c6666667c0000]
  c: [00000000003c6660663c0000]
  d: [00000006063e6666663e0000]
  e: [00000000003c667e603c0000]
  g: [00000000003e6666663e063c]
  h: [00000060607c666666660000]
  i: [0000001800381818183c0000]
  j: [0000000c001c0c0c0c0c6c38]
  k: [00000060606c5870586c0000]
  l: [0000003818181818183c0000]
  m: [00000000006c565656560000]
  n: [00000000007c666666660000]
  o: [00000000003c6666663c0000]
  p: [00000000007c6666667c6060]
  r: [00000000005c766060600000]
  s: [00000000003e603c067c0000]
  t: [0000003030783030361c0000]
  u: [0000000000666666663e0000]
  v: [000000000066662c2c180000]
  y: [0000000000666666663e063c]
  z: [00000000007e0c18307e0000]
  Á: [0810003c66667e6666660000]
  É: [2810007e60607c60607e0000]
  Í: [0810003c18181818183c0000]
  Ú: [0810006666666666663c0000]
  á: [00000810003c063e663e0000]
  í: [0000081000381818183c0000]
  ý: [0000081000666666663e063c]
  č: [00002810003c6660663c0000]
  ě: [00002810003c667e603c0000]
  ř: [00002810005c766060600000]
  š: [00002810003e603c067c0000]
  ů: [0038283800666666663e0000]

# By this, a report can say that places or looks have been edited.
checksum: 57236a2b9b11
