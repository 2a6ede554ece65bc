format: 1
name: One axle of a train is missed, and the track stays occupied until it is reset
station: junction
tags: [trains, axle-counters]
steps:
  - fault 3K miscount
  - train 1 regional on 3K
  - operator S3-1TL SET
  - expect train 1 sections 1TL within 2min
  - expect 3K clear and screen 3K red for 5s
  - operator 1S-3K SET
  - expect refused
  - repair 3K
  - operator 3K RESET
  - expect screen 3K grey within 5s
