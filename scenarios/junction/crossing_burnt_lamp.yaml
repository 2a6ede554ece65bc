format: 1
name: A burnt warning lamp at P1 puts B1L back to stop
station: junction
tags: [crossings, faults]
steps:
  - operator B1L-1K SET
  - expect P1 closed and B1L 80/stop within 27s
  - fault P1 burnt-lamp
  - expect B1L stop within 2s
  - expect alarm P1 crossing-failure within 3s
  - expect P1 closed for 5s
