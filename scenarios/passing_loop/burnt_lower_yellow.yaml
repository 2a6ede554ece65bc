format: 1
name: A burnt lower yellow never leaves line speed showing
station: passing_loop
tags: [lamps, faults]
steps:
  - operator L2-TS SET
  - expect L2 40/line within 10s
  # The green alone would read as line speed.
  - fault L2 burnt lower-yellow
  - expect L2 stop within 2s
  - expect alarm L2 lamp-failure within 2s
  - expect L2 stop for 3s
