format: 1
name: A train overruns a signal at stop, and the opposing signal drops
station: passing_loop
tags: [trains, mishaps]
steps:
  - operator L-1K SET
  - expect L proceed within 5s
  - train 1 railcar on TS speed 40
  - fault train 1 overlooks-signals
  - expect mishap S passed-at-stop within 40s
  - expect train 1 section 1K within 60s
  - expect L stop within 60s
  - train 1 stop emergency
  - expect train 1 standing and train 1 sections 1K within 25s
