format: 1
name: A vehicle that rolls foul of V6 puts L4 back to stop
station: junction
tags: [fouling]
steps:
  - operator L4-2TS SET
  - expect L4 40/line within 12s
  - occupy Vk1K
  - expect L4 stop within 2s
  - vacate Vk1K
  - expect L4 stop for 5s
