format: 1
name: An authority that is cut short is rejected, and sent again
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio corrupt 3
  - operator S-1K SET
  - expect radio 3 rejected format within 5s
  - expect etcs 1 authority S and train 1 standing for 2s
  - expect radio 3 accepted and etcs 1 authority S1 within 10s
