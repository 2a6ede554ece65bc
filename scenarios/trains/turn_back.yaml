format: 1
name: A train arrives, reverses and leaves the way it came
station: passing_loop
tags: [trains]
steps:
  - operator S-1K SET
  - train 1 railcar on TS0 speed 80
  - expect train 1 standing and train 1 sections 1K within 2min
  - train 1 reverse
  - train 1 start
  - expect train 1 down and train 1 position 60670m and train 1 standing within 60s
  - operator L1-TS SET
  - expect train 1 section TS within 45s
  - train 1 stop
  - expect train 1 speed 0 within 25s
  - train 1 remove
  - expect screen SK grey and screen TS grey within 3s
