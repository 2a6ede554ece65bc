# Every way to work a point or a level crossing.
#
#         S>  P1                        P2
# |-A0--A--+--K--V1-----V3-----V5--V6---M--|
#                 \      \      \   `-Vk1-T6--|
#          |--U2--V2-T2|  \      `--T5--|
#                   |--U4--V4--T4--|
format: 1
name: Works
line_speed: 80
sections: {A0: 400, A: 400, K: 100, V1K: 60, V2K: 60, V3K: 60, V4K: 60, V5K: 100, M: 300,
           T2: 200, U2: 100, T4: 200, U4: 100, T5: 200, T6: 200}
points:
  V1: {section: V1K, tip: K, plus: V3, minus: V2, coupled: V2, opposite: yes}
  V2: {section: V2K, tip: T2, plus: V1, minus: U2}
  V3: {section: V3K, tip: V1, plus: V5, minus: V4, coupled: V4}    # its motor moves V4 too
  V4: {section: V4K, tip: T4, plus: U4, minus: V3}
  V5: {section: V5K, tip: V3, plus: V6, minus: T5, key_lock: EZ1}  # by hand, and detected
  V6: {section: V5K, tip: V5, plus: M, minus: T6, key_lock: EZ2}   # by hand, with no relay
derailers:
  Vk1: {section: T6, coupled: V6}
tracks:
  - [END, A0, A, K]
  - [M, END]
  - [T2, END]
  - [U2, END]
  - [T4, END]
  - [U4, END]
  - [T5, END]
  - [T6, END]
signals:
  S: {kind: main, from: A, to: K}
crossings:
  P1: {sections: [K], approach: [A, A0]}
  P2: {sections: [M], signal_delay: 16s}
key_locks: {EZ1: {}, EZ2: {}}
