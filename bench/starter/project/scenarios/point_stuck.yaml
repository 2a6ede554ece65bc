format: 1
name: V1 does not start to move
station: ../station
tags: [points, faults]
steps:
  - fault V1 stuck
  - operator V1 S-
  - expect V1.SM 1 within 2s            # a wire of the I/O table
  - expect alarm V1 not-moving within 12s
  - expect screen V1 plus for 2s
