format: 1
name: The two channels of an input disagree
description: The unit shuts down into its safe state and stays there. A real unit then needs a restart.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault cassette SK.J disagree
  - expect S stop within 3s
  - expect alarm shut-down within 4s
  - repair cassette SK.J
  - expect S stop for 3s
  - operator V1 S-
  - expect refused
  - expect V1 plus for 3s
