format: 1
name: A vehicle in 4bK fouls V8, so S2 does not clear
station: junction
tags: [fouling]
steps:
  - occupy 4bK
  - expect screen 4bK red within 2s
  - operator S2-2TL SET
  - expect refused
  - expect S2 stop for 10s
  - vacate 4bK
  - expect screen 4bK grey within 2s
  - operator S2-2TL SET
  - expect S2 line/line within 5s
