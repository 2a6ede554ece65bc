format: 1
name: A burnt green falls back to a more restrictive aspect
station: passing_loop
tags: [lamps, faults]
steps:
  - operator S-1K SET
  - operator S1-LK2 SET
  - expect S line/line within 8s
  - fault S burnt green
  - expect S line/stop or stop within 3s
  - expect alarm S lamp-failure within 3s
