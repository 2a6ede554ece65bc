# Made up to be awkward: no topology, sections with no detection, signals short of lamps, a loop of
# next signals, a crossing without barriers, names that YAML would misread, and its own practice.
format: 1
name: "Odd: #1"
line_speed: 100
sections: {A1: 300, A2: 300, "010": 50, U1: 40, WK: 50, "NO": 400, Ž2: 60, U2: 90, XK: 60, ring: 500}
points:
  W: {section: WK, home: minus, throw_time: 2s}
  X: {section: XK, throw_time: 7s}
  Y: {section: U1}
signals:
  A: {kind: main}
  B: {kind: main}
  C: {kind: main}
  pA: {kind: distant, for: A}
  Sh: {kind: shunt}
  sh: {kind: shunt}
crossings:
  P: {sections: ["010"], warning_time: 5s, barriers: no}
key_locks:
  K: {}
practice:
  reaction: 500ms
  cancel_clear: 8s
  cancel_train: 40s
  cancel_shunt: 25s
  emergency_release: 30s
  call_on: 20s
  fallback: stop
  alarms: {cut-through: rozrez, lamp-failure: zarovka}
