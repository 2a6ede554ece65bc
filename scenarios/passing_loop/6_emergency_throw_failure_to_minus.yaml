format: 1
name: Test 6, V1 does not start an emergency throw to minus
station: passing_loop
tags: [published, points, faults]
steps:
  - fault V1 stuck
  - occupy V1
  - expect screen V1K red within 2s
  # The ordinary throw must do nothing here, and the emergency throw must try.
  - operator V1 S-
  - expect V1.SM 0 for 2s
  - operator V1 NS-
  - expect V1.SM 1 within 2s
  - expect alarm V1 not-moving within 12s
  - expect screen V1 plus for 2s
