format: 1
name: Test 2, V1 does not start to move to plus
station: passing_loop
tags: [published, points, faults]
steps:
  # Start from minus.
  - operator V1 S-
  - expect V1 minus and screen V1 minus
  - fault V1 stuck
  - operator V1 S+
  - expect V1.SP 1 within 2s
  - expect alarm V1 not-moving within 12s
  - expect screen V1 minus for 2s
