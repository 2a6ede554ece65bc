format: 1
name: A train derails on a point that has jammed in mid-travel
station: passing_loop
tags: [trains, mishaps]
steps:
  - fault V2 jammed
  - operator V2 S-
  - expect V2 between within 5s
  - train 1 railcar on SK authority 200m speed 20
  - expect mishap V2 derailment and train 1 derailed within 20s
  - expect screen V2 red within 20s
