format: 1
name: Test 1, V1 throws to minus
station: passing_loop
tags: [published, points]
steps:
  - expect screen V1 plus
  - operator V1 S-
  - expect V1.SM 1 within 2s
  - expect V1 minus within 10s
  - expect screen V1 minus within 10s
  - expect V1.SM 0 within 12s
  - expect no alarm V1 for 2s
