format: 1
name: Forcing the key out of EZ2 puts the signal to stop
station: junction
tags: [key-locks, faults]
steps:
  - operator 1S-3K SET
  - expect 1S 60/stop within 12s
  - fault EZ2 forced
  - expect 1S stop within 2s
  - expect alarm EZ2 key-lock-failure within 3s
