format: 1
name: A train parts, and its rear keeps the point locked
station: passing_loop
tags: [trains, mishaps]
steps:
  - operator S-1K SET
  - expect S proceed within 5s
  - train 1 pick-up on TS speed 30 authority to 61000m speed 30
  - expect train 1 position above 60640m within 75s
  - fault train 1 parts after 3 as 2
  - expect train 2 standing and train 2 occupies V2 within 15s
  - expect train 1 standing and train 1 sections 1K within 70s
  - operator V2 S-
  - expect refused
  - expect V2 plus and screen V2 red for 5s
