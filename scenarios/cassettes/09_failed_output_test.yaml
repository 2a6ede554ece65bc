format: 1
name: An output cassette fails its dynamic test
description: The unit stops energising its outputs.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault cassette S.ČP failed-test
  - expect S stop within 3s
  - expect screen S violet within 4s
  - repair cassette S.ČP
  - expect screen S not violet within 4s
  - expect S stop for 3s
