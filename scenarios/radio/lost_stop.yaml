format: 1
name: A lost emergency stop is sent again
station: passing_loop
tags: [radio]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - train 1 regional at 59700m speed 40 radio
  - expect etcs 1 authority S1 within 2s
  - radio drop 15
  - operator S STUJ
  - expect radio 15 dropped within 2s
  - expect radio 15 accepted and etcs 1 authority S within 5s
