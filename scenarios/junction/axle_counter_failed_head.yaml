format: 1
name: A failed head stops the signal, and needs a repair and then a reset
station: junction
tags: [axle-counters, faults]
steps:
  - operator 1S-3K SET
  - expect 1S 60/stop within 12s
  - fault 3K failed-head
  - expect 1S stop within 2s
  - operator 1S-3K NUZ
  - expect screen 1SK grey after 175s within 185s
  - operator 3K RESET
  - expect 3K.RES 1 within 2s
  - expect screen 3K red for 6s
  - repair 3K
  - expect screen 3K red for 5s
  - operator 3K RESET
  - expect screen 3K grey within 3s
