format: 1
name: The key of EZ2 is not released while a route needs it
station: junction
tags: [key-locks]
steps:
  - operator 1S-3K SET
  - expect 1S 60/stop within 12s
  - operator EZ2 UK
  - expect refused
  - key EZ2 out
  - expect refused
  - expect EZ2 locked and 1S 60/stop for 3s
