format: 1
name: A reset does not clear a track that a vehicle has entered
station: junction
tags: [axle-counters]
steps:
  - occupy 3K
  - expect screen 3K red within 2s
  - operator 3K RESET
  - expect 3K.RES 1 within 2s
  - expect screen 3K red for 6s
  - vacate 3K
  - expect screen 3K grey within 2s
