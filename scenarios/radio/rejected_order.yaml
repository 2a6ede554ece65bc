format: 1
name: The revocation of a stop that was never given is rejected
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio send 18 to train 1 with NID_EM 3
  - expect radio 18 rejected order within 1s
