format: 1
name: An authority from a balise group that was never reported is rejected
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio corrupt 3 with NID_LRBG 99
  - operator S-1K SET
  - expect radio 3 rejected balise-group within 5s
  - expect etcs 1 authority S and train 1 standing for 2s
  - expect radio 3 accepted and etcs 1 authority S1 within 10s
