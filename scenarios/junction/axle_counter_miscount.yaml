format: 1
name: A miscount keeps 3K occupied until it is reset
station: junction
tags: [axle-counters, faults]
steps:
  - fault 3K miscount
  - occupy 3K
  - expect screen 3K red within 2s
  - vacate 3K
  - expect 3K clear and screen 3K red for 10s
  - operator 1S-3K SET
  - expect 1S stop for 15s
  - operator 3K RESET
  - expect 3K.RES 1 within 2s
  - expect screen 3K grey within 3s
  - expect 3K.RES 0 within 5s
  - operator 1S-3K SET
  - expect 1S 60/stop within 12s
