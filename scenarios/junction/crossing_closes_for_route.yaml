format: 1
name: P1 closes before S1 clears, and opens behind the train
station: junction
tags: [crossings]
steps:
  - occupy 1K
  - operator S1-B1T SET
  - expect P1 warning within 7s
  # The lights warn for 8 s, and the barriers take 8 s more.
  - expect S1 stop for 15s
  - expect P1 closed and screen P1 closed within 25s
  - expect S1 80/line within 27s
  - occupy V7K
  - expect S1 stop within 2s
  - occupy V10K
  - vacate 1K
  - expect P1 closed for 2s
  - vacate V7K
  - occupy B1K
  - expect P1 closed for 2s
  - vacate V10K
  - occupy B1T
  - expect P1 closed for 10s
  - vacate B1K
  - expect P1 open after 7s within 11s
  - expect screen P1 open and no alarm P1 within 12s
