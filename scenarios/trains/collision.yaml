format: 1
name: A train sent on by hand runs into a standing one
station: passing_loop
tags: [trains, mishaps]
steps:
  - train 1 railcar on 1K standing
  - operator S-1K SET
  - expect refused
  - train 2 railcar on SK authority 600m speed 30
  - expect mishap 1K collision within 70s
  - expect train 1 crashed and train 2 crashed within 70s
  - train 1 remove
  - train 2 remove
  - expect screen 1K grey within 3s
