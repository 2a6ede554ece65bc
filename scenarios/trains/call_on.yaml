format: 1
name: A train is called on behind another, and drives on sight
station: passing_loop
tags: [trains]
steps:
  - train 1 railcar on 1K standing
  - train 2 railcar on TS
  - operator S PN
  - expect S call-on within 3s
  - expect train 2 section SK within 15s
  - expect train 2 speed below 40.5 for 35s
  - expect train 2 standing and train 2 position 61020m within 80s
