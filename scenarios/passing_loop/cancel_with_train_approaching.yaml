format: 1
name: A route is held for three minutes when a train approaches
station: passing_loop
tags: [routes, timers]
steps:
  - operator S-1K SET
  - expect S proceed within 5s
  - occupy TS
  - expect screen TS red within 2s
  - operator S-1K RC
  - expect S stop within 2s
  - vacate TS
  - expect screen SK grey after 175s within 185s
