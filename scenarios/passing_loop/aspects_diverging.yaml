format: 1
name: The diverging track is signalled and announced at 40
station: passing_loop
tags: [aspects]
steps:
  - operator S-2K SET
  - expect S 40/stop within 10s
  - expect PřS line/40 within 10s
  - operator S2-LK2 SET
  - expect S2 40/stop within 10s
  - expect S 40/40 within 10s
  - expect screen S green and screen S2 green
