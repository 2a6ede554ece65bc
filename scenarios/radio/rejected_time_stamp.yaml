format: 1
name: A repeated authority is rejected by its time stamp
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio repeat 3
  - operator S-1K SET
  - expect radio 3 accepted and radio 3 rejected time-stamp within 5s
