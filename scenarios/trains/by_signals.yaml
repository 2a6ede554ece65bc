format: 1
name: A train waits at each signal until it clears
station: passing_loop
tags: [trains]
steps:
  - train 1 regional on TS0 speed 80
  - expect train 1 standing and train 1 position 60490m within 90s
  - expect train 1 standing for 20s
  - operator S-2K SET
  - expect S 40/stop within 10s
  - expect train 1 section SK within 20s
  - expect train 1 speed below 40.5 and train 1 running for 15s
  - expect train 1 standing and train 1 sections 2K within 80s
  - expect train 1 position 61050m and screen V2 grey for 2s
  - operator S2-LK2 SET
  - expect train 1 section LK2 and S2 stop within 45s
  - expect train 1 gone and screen LK2 grey within 2min
