format: 1
name: A train trails a point, and the unit registers the cut-through
station: passing_loop
tags: [trains, mishaps]
steps:
  - train 1 railcar on 2K authority 200m speed 20
  - expect mishap S2 passed-at-stop within 10s
  - expect mishap V1 trailed within 20s
  - expect alarm V1 cut-through within 20s
  - expect train 1 standing and V1 clear within 60s
  - repair V1
  - operator V1 S+
  - expect refused
  - operator V1 ZRV
  - expect no alarm V1 within 2s
  - operator V1 S+
  - expect V1 plus within 10s
