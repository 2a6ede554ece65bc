format: 1
name: Test 1, V1 throws to plus
station: passing_loop
tags: [published, points]
steps:
  # Start from minus.
  - operator V1 S-
  - expect V1 minus and screen V1 minus
  - expect screen V1 minus
  - operator V1 S+
  - expect V1.SP 1 within 2s
  - expect V1 plus within 10s
  - expect screen V1 plus within 10s
  - expect V1.SP 0 within 12s
  - expect no alarm V1 for 2s
