format: 1
name: The level crossing is closed before a train and opens behind it
station: junction
tags: [trains, crossings]
steps:
  - train 1 regional on 1K
  - operator S1-B1T SET
  - expect P1 warning within 10s
  - expect S1 stop and train 1 standing for 12s
  - expect P1 closed within 30s
  - expect train 1 running within 35s
  - expect train 1 section B1K within 60s
  - expect P1 closed for 10s
  - expect train 1 sections B1T within 90s
  - expect P1 open within 105s
