format: 1
name: Branch line
line_speed: 100
#  END <Z1 1K L1> -- V1 -- LK B1> <S 1T <PřS 2T B2> 3T -- open line
#  END     2K L2> --/
sections:
  1K: 500
  2K: 500
  V1K: 60
  LK: 300
  1T: 600
  2T: 600
  3T: {length: 1200, open_line: yes}
points:
  V1: {section: V1K, tip: LK, plus: 1K, minus: 2K, speed: 50}
tracks:
  - [LK, 1T, 2T, 3T, END]
  - [END, 1K]
  - [END, 2K]
signals:
  L1: {kind: main, from: 1K, to: V1K}
  L2: {kind: main, from: 2K, to: V1K, plate: 50}
  S: {kind: main, from: 1T, to: LK, repeats: yes}
  PřS: {kind: distant, from: 2T, to: 1T}
  Z1: {kind: main, from: 1K, to: END}
  B1: {kind: main, from: LK, to: 1T, automatic: yes}
  B2: {kind: main, from: 2T, to: 3T, automatic: yes}
lines:
  East: {sections: [1T, 2T, 3T], held: E.TS, asked: E.ZAD, ask: E.ZTS, grant: E.UTS}
