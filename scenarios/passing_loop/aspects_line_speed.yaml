format: 1
name: The entry and distant signals follow the exit signal, at line speed
station: passing_loop
tags: [aspects]
steps:
  - expect S stop and PřS line/stop
  - operator S-1K SET
  - expect S line/stop within 5s
  - expect PřS line/line within 5s
  - operator S1-LK2 SET
  - expect S1 line/stop within 5s
  - expect S line/line within 5s
  - operator S1 STUJ
  - expect S1 stop and S line/stop within 3s
  - operator S1 DN
  - expect S line/line within 8s
