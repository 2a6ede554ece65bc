# An example of the `etcs:` block, not a real station's data.
#
#             A>         B>
# |-----W-----|----1K----|-E-|---E0---|
format: 1
name: Halt
line_speed: 80

sections:
  W: {length: 1000, start: 10000, open_line: yes}
  1K: 400                                 # km 11.000 to 11.400
  E: 100
  E0: {length: 500, open_line: yes}

tracks:
  - [END, W, 1K, E, E0, END]

signals:
  A: {kind: main, from: W, to: 1K}
  B: {kind: main, from: 1K, to: E}

etcs:
  danger_point: 60
  signals:
    B: {danger_point: 20}                 # the route A-1K adds its overlap, E
  balises:
    101: {on: W, at: 10020}
    102: {on: W, at: 10900}
    103: {on: 1K, at: 11300}
  contact_time: 9s
  contact_reaction: service-brake
  brakes:
    express: {position: passenger-p, lambda: 135}
