format: 1
name: Test 5, V1 runs on to minus once its section is occupied
station: passing_loop
tags: [published, points]
steps:
  - operator V1 S-
  - expect V1 moving and screen V1 unknown within 2s
  - occupy V1
  - expect screen V1K red within 2s
  - expect V1 minus within 10s
  - expect screen V1 minus within 10s
  - expect no alarm V1 for 2s
