format: 1
name: Two trains cross in the station
station: passing_loop
tags: [trains]
steps:
  - operator S-2K SET
  - operator L-1K SET
  - expect S 40/stop and L line/stop within 10s
  - train 1 freight at km 59.6
  - train 2 regional on LK3 down speed 80
  - expect train 2 standing and train 2 sections 1K within 2min
  # Train 1 is still on its way in, so train 2 cannot leave.
  - operator L1-TS SET
  - expect refused
  - expect train 1 standing and train 1 sections 2K within 3min
  - operator L1-TS SET
  - operator S2-LK2 SET
  - expect train 2 section TS and train 1 running within 60s
  - expect train 1 gone and train 2 gone within 4min
  - expect screen SK grey and screen 1K grey and screen 2K grey and screen LK1 grey for 2s
