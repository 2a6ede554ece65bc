format: 1
name: An input cassette answers for another slot
description: Its own slot counts as lost.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault cassette SK.J wrong-address
  - expect S stop within 3s
  - expect screen SK violet within 4s
  - expect alarm SK io-lost within 4s
  - expect S stop for 3s
  - repair cassette SK.J
  - expect screen SK not violet within 4s
  - expect S stop for 3s
