format: 1
name: A wheel rocking on a head disturbs B1T until it is reset
station: junction
tags: [axle-counters, faults]
steps:
  - fault B1T rocking
  - wait 4s
  - expect screen B1T red for 10s
  - operator S1-B1T SET
  - expect S1 stop for 30s
  - operator B1T RESET
  - expect screen B1T grey within 3s
