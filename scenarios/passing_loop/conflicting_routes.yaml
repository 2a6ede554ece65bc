format: 1
name: Two trains cannot be signalled onto one track
station: passing_loop
tags: [routes]
steps:
  - operator S-1K SET
  - expect S proceed within 5s
  - operator L-1K SET
  - expect L stop for 5s
  # The same command works once the conflict is gone.
  - operator S-1K RC
  - expect S stop within 2s
  - expect screen 1K grey within 8s
  - operator L-1K SET
  - expect L proceed within 5s
