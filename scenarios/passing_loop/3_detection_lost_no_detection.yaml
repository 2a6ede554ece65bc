format: 1
name: Test 3, V1 loses detection with neither KP nor KM
station: passing_loop
tags: [published, points, faults]
steps:
  - expect screen V1 plus
  - fault V1 no-detection
  - expect screen V1 unknown within 2s
  - expect alarm V1 detection-lost within 2s
  - expect no alarm V1 cut-through for 2s
  - repair V1
  - expect screen V1 plus within 2s
  - expect no alarm V1 within 2s
