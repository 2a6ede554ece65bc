format: 1
name: No route leads into 3K while the key of EZ2 is out
station: junction
tags: [key-locks]
steps:
  - operator EZ2 UK
  - key EZ2 out
  - expect accepted
  - operator EZ2 ZUK
  - expect screen EZ2 out within 4s
  - operator 1S-3K SET
  - expect refused
  - expect 1S stop for 12s
  - key EZ2 in
  - expect screen EZ2 locked within 2s
  - operator 1S-3K SET
  - expect 1S 60/stop within 12s
