format: 1
name: Test 6, V1 does not start an emergency throw to plus
station: passing_loop
tags: [published, points, faults]
steps:
  # Start from minus.
  - operator V1 S-
  - expect V1 minus and screen V1 minus
  - fault V1 stuck
  - occupy V1
  - expect screen V1K red within 2s
  # The ordinary throw must do nothing here, and the emergency throw must try.
  - operator V1 S+
  - expect V1.SP 0 for 2s
  - operator V1 NS+
  - expect V1.SP 1 within 2s
  - expect alarm V1 not-moving within 12s
  - expect screen V1 minus for 2s
