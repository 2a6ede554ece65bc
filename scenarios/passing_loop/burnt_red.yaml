# L2.ČS is input 22, which the one published SIMCAN example sets to 0.
format: 1
name: A burnt red is reported
station: passing_loop
tags: [lamps, faults]
steps:
  - expect L2.ČS 1
  - fault L2 burnt red
  - expect L2 dark and L2.ČS 0 within 1s
  - expect alarm L2 lamp-failure within 3s
  - repair L2
  - expect L2 stop within 1s
