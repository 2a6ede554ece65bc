# An example, not a real station's data.
#
# A double line signalled both ways, with a double branch that leaves over a diamond crossing.
# Chainage rises to the right. `>` faces a train that runs to the right, `<` one to the left.
#
#                                                                            P1   <B1L     <PřB1L
#                                                             ,-------B1K----##----|--B1T--|-B1T0-
#                                                            /               ##   <B2L     <PřB2L
#                                    <L3       S3>          /     ,---B2K----##----|--B2T--|-B2T0-
#                                  ,--|---3K---|-.         /     /
#      Př1S>   1S>     Se1>       /  <L1       S1>\       /     /  <Se5           <1L      <Př1L
# -1TS0-|--1TS--|--1SK--|--V2---V3----|---1K---|---V7---V10----X1---|-----1LK------|--1TL--|-1TL0-
#                         /                                   /
#      Př2S>   2S> Se2>  /           <L2       S2>           /     <Se6           <2L      <Př2L
# -2TS0-|--2TS--|-2SK-|-V1--V4--------|---2K---|------V8---V9-------|-----2LK------|--2TL--|-2TL0-
#                             \                      /
#                        Se3>  \     <L4       S4>  /
#                   [-4aK-|----V5-V6--|---4K---|-4bK
#                                   \       <Se4
#                                    `--Vk1--|--6K--]
#
# Beyond what follows from the track, routes.csv holds these decisions:
# - A train route into 1K, 2K or 3K has the next point section as its overlap.
#   4bK fouls the overlap beyond S2, so 2S-2K needs it clear.
# - A train route into 4K, at 40 km/h, has none. It conflicts with the routes that an overrun
#   would meet.
# - A departure needs the consent of its line, a plain wire.
format: 1
name: Junction
line_speed: 120

sections:                                    # metres
  1TS0: {length: 1000, start: 20000, open_line: yes}
  1TS: {length: 1000, open_line: yes}
  1SK: 280                                   # from km 22.000
  2TS0: {length: 1000, open_line: yes}
  2TS: {length: 1000, open_line: yes}
  2SK: 200
  V1K: 80
  V2K: 80
  V3K: 70
  V4K: 70
  V56K: 80                                   # holds V5 and V6
  3K: {length: 700, detection: axle-counter}
  1K: 700                                    # km 22.430 to 23.130
  2K: 780
  4K: 670
  4aK: {length: 150, detection: series}      # the headshunt; no train route relies on it
  4bK: 30
  Vk1K: 30
  6K: 300                                    # the siding
  V7K: 70
  V8K: 70
  V9K: 90
  V10K: 90
  X1K: 50
  1LK: 200
  1TL: {length: 1000, open_line: yes}        # from km 23.540
  1TL0: {length: 1000, open_line: yes}
  2LK: 250
  2TL: {length: 1000, open_line: yes}
  2TL0: {length: 1000, open_line: yes}
  B1K: 250
  B1T: {length: 1000, open_line: yes, detection: axle-counter}
  B1T0: {length: 1000, open_line: yes, detection: axle-counter}
  B2K: 200
  B2T: {length: 1000, open_line: yes, detection: axle-counter}
  B2T0: {length: 1000, open_line: yes, detection: axle-counter}

points:
  V1: {section: V1K, tip: 2SK, plus: V4, minus: V2, speed: 80, coupled: V2}
  V2: {section: V2K, tip: V3, plus: 1SK, minus: V1, speed: 80, coupled: V1}
  V3: {section: V3K, tip: V2, plus: 1K, minus: 3K, speed: 60}
  V4: {section: V4K, tip: V1, plus: 2K, minus: V5, speed: 40}
  V5: {section: V56K, tip: V6, plus: 4aK, minus: V4, speed: 40}
  V6: {section: V56K, tip: V5, plus: 4K, minus: Vk1K, speed: 40, fouling: {plus: [Vk1K]}}
  V7: {section: V7K, tip: V10, plus: 1K, minus: 3K, speed: 60}
  V8: {section: V8K, tip: V9, plus: 2K, minus: 4bK, speed: 40, fouling: {plus: [4bK]}}
  V9: {section: V9K, tip: V8, plus: 2LK, minus: X1, speed: 100, throw_time: 6s}
  V10: {section: V10K, tip: V7, plus: X1, minus: B1K, speed: 80}

derailers:
  Vk1: {section: Vk1K, at: 25, throw_time: 3s}

diamonds:
  X1: {section: X1K, a: [V10, 1LK], b: [V9, B2K]}

tracks:
  - [END, 1TS0, 1TS, 1SK]
  - [END, 2TS0, 2TS, 2SK]
  - [END, 4aK]
  - [4K, 4bK]
  - [Vk1K, 6K, END]
  - [1LK, 1TL, 1TL0, END]
  - [2LK, 2TL, 2TL0, END]
  - [B1K, B1T, B1T0, END]
  - [B2K, B2T, B2T0, END]

signals:
  Př1S: {kind: distant, from: 1TS0, to: 1TS, for: 1S}
  Př2S: {kind: distant, from: 2TS0, to: 2TS, for: 2S}
  Př1L: {kind: distant, from: 1TL0, to: 1TL, for: 1L}
  Př2L: {kind: distant, from: 2TL0, to: 2TL, for: 2L}
  PřB1L: {kind: distant, from: B1T0, to: B1T, for: B1L}
  PřB2L: {kind: distant, from: B2T0, to: B2T, for: B2L}
  1S: {kind: main, from: 1TS, to: 1SK}
  2S: {kind: main, from: 2TS, to: 2SK}
  1L: {kind: main, from: 1TL, to: 1LK}
  2L: {kind: main, from: 2TL, to: 2LK}
  B1L: {kind: main, from: B1T, to: B1K}
  B2L: {kind: main, from: B2T, to: B2K}
  S1: {kind: main, from: 1K, to: V7K}
  S2: {kind: main, from: 2K, to: V8K}
  S3: {kind: main, from: 3K, to: V7K}
  S4: {kind: main, from: 4K, to: 4bK}
  L1: {kind: main, from: 1K, to: V3K}
  L2: {kind: main, from: 2K, to: V4K}
  L3: {kind: main, from: 3K, to: V3K}
  L4: {kind: main, from: 4K, to: V56K}
  Se1: {kind: shunt, from: 1SK, to: V2K}
  Se2: {kind: shunt, from: 2SK, to: V1K}
  Se3: {kind: shunt, from: 4aK, to: V56K}
  Se4: {kind: shunt, from: 6K, to: Vk1K}
  Se5: {kind: shunt, from: 1LK, to: X1K}
  Se6: {kind: shunt, from: 2LK, to: V9K}

crossings:
  P1: {sections: [B1K, B2K], warning_time: 8s, barrier_time: 8s}

key_locks:                                   # each holds the key of a hand point that is not drawn
  EZ1: {section: 6K}
  EZ2: {section: 3K}

panels:
  PSt1: {points: [V6, Vk1]}

profiles:                                    # chainage in metres
  speed:
    - {from: 20000, to: 20600, value: 100}
    - {from: 20600, to: 25540, value: 120}
  gradient:                                  # per mille; the station itself is level
    - {from: 20000, to: 21800, value: 5}
    - {from: 23700, to: 25540, value: -4}
  curves:                                    # radius
    - {from: 20100, to: 20500, value: 600}
