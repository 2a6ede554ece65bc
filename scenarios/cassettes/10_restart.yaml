format: 1
name: An input cassette restarts
description: It is lost for a moment and comes back by itself, but the signal stays at stop and no key is released.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault cassette SK.J restart
  - expect S stop within 3s
  - expect screen SK violet within 3s
  - expect screen SK not violet within 10s
  - expect S stop and screen EZ1 locked for 3s
