format: 1
name: A brief loss of shunt does not free the point under a train
station: passing_loop
tags: [trains, mishaps]
steps:
  - operator S-1K SET
  - expect S proceed within 5s
  - train 1 railcar on TS speed 20 authority to 61000m speed 20
  - expect train 1 sections V2K and screen SK grey within 2min
  - fault train 1 loses-shunt 1.5s
  - expect V2.J/2A 1 and V2 occupied
  - wait 500ms
  - operator V2 S-
  - expect refused
  - expect V2 plus for 5s
  - expect train 1 standing and train 1 sections 1K within 90s
