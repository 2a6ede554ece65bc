format: 1
name: Test 5, V1 runs on to plus once its section is occupied
station: passing_loop
tags: [published, points]
steps:
  # Start from minus.
  - operator V1 S-
  - expect V1 minus and screen V1 minus
  - operator V1 S+
  - expect V1 moving and screen V1 unknown within 2s
  - occupy V1
  - expect screen V1K red within 2s
  - expect V1 plus within 10s
  - expect screen V1 plus within 10s
  - expect no alarm V1 for 2s
