format: 1
name: Test 2, V1 does not start to move to minus
station: passing_loop
tags: [published, points, faults]
steps:
  - fault V1 stuck
  - operator V1 S-
  - expect V1.SM 1 within 2s
  - expect alarm V1 not-moving within 12s
  - expect screen V1 plus for 2s
