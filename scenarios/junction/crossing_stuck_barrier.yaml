format: 1
name: S1 stays at stop while the barriers of P1 are stuck up
station: junction
tags: [crossings, faults]
steps:
  - fault P1 stuck-barrier
  - operator S1-B1T SET
  - expect P1.W 1 within 7s
  - expect S1 stop for 30s
  - expect alarm P1 crossing-failure and screen P1 failed within 35s
