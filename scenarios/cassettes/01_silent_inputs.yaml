format: 1
name: An input cassette falls silent
description: Its inputs count as restrictive and show violet. The signal does not clear again by itself.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault cassette SK.J silent
  - expect S stop within 3s
  - expect screen SK violet within 4s
  - expect alarm SK io-lost within 4s
  - expect S stop for 3s
  - repair cassette SK.J
  - expect screen SK not violet within 4s
  - expect S stop for 3s
