format: 1
name: Vk1 goes on the rail for a train into 4K, and is supervised
station: junction
tags: [derailers, faults]
steps:
  - operator Vk1 S-
  - expect Vk1 minus and screen Vk1 minus within 6s
  - operator 2S-4K SET
  - expect Vk1 plus within 6s
  - expect 2S 40/stop within 12s
  - fault Vk1 no-detection
  - expect 2S stop within 2s
  - expect alarm Vk1 detection-lost within 3s
