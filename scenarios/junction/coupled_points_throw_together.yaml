format: 1
name: V1 and V2 throw together, whichever is commanded
station: junction
tags: [coupled-points]
steps:
  - operator V1 S-
  - expect V1 minus and V2 minus and screen V2 minus within 10s
  - operator V2 S+
  - expect V1 plus and V2 plus and screen V1 plus within 10s
  - occupy V2K
  - expect screen V2K red within 2s
  - operator V1 S-
  - expect refused
  - expect V1 plus and V2 plus for 6s
