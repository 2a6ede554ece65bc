format: 1
name: An exit from trip is rejected in full supervision
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio send 6 to train 1
  - expect radio 6 rejected mode and etcs 1 mode FS within 1s
