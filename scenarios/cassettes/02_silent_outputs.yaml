format: 1
name: An output cassette falls silent
description: Its outputs drop, and the signal stays at stop when the cassette is back.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault cassette S.ČP silent
  - expect S stop and S.ČP 0 within 2s
  - expect screen S violet within 3s
  - expect S stop for 3s
  - repair cassette S.ČP
  - expect screen S not violet within 4s
  - expect S stop for 3s
