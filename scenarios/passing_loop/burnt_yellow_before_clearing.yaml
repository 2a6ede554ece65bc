format: 1
name: Red stays lit when the proceed lamp does not prove
station: passing_loop
tags: [lamps, faults]
steps:
  - fault S burnt yellow
  - operator S-1K SET
  - expect screen SK green within 2s
  - expect S stop for 5s
  - expect alarm S lamp-failure
  - repair S
  - operator S DN
  - expect S line/stop within 5s
