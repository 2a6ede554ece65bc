format: 1
name: Test 4, V1 is cut through with neither KP nor KM
station: passing_loop
tags: [published, points, faults]
steps:
  - fault V1 no-detection
  - expect alarm V1 detection-lost within 2s
  - occupy V1
  - expect alarm V1 cut-through within 2s
  # Assumed: the field is put right first, or ZRV would be undone at once.
  - vacate V1
  - repair V1
  - expect screen V1K grey within 2s
  - operator V1 S-
  - expect V1.SM 0 and alarm V1 cut-through for 3s
  - operator V1 ZRV
  - expect no alarm V1 cut-through within 2s
  - operator V1 S-
  - expect V1 minus within 10s
