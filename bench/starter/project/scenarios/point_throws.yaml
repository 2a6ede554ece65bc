format: 1
name: V1 throws to minus and back
station: ../station       # relative to this file
tags: [points]
steps:
  - operator V1 S-
  - expect V1 minus within 10s          # the point itself
  - expect screen V1 minus within 12s   # what the operator sees
  - operator V1 S+
  - expect V1 plus within 10s
  - expect screen V1 plus within 12s
