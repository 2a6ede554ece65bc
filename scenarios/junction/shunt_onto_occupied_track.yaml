format: 1
name: A shunt route may end on an occupied track, and a train route may not
station: junction
tags: [shunting]
steps:
  - occupy 1K
  - expect screen 1K red within 2s
  - operator 1S-1K SET
  - expect refused
  - expect 1S stop for 5s
  - operator Se1-1K SET
  - expect Se1 shunt within 4s
