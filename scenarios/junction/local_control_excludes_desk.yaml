format: 1
name: The desk cannot use points that PSt1 holds
station: junction
tags: [local-control]
steps:
  - operator PSt1 PST
  - panel PSt1 take
  - expect screen PSt1 local within 2s
  - operator V6 S-
  - expect refused
  - expect V6 plus for 6s
  - operator Se3-4K SET
  - expect refused
  - expect Se3 stop for 10s
