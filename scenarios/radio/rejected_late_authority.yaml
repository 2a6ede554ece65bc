format: 1
name: An authority that arrives after its withdrawal is rejected
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio delay 3 by 4s
  - operator S-1K SET
  - expect S proceed and radio 3 delayed within 3s
  - operator S STUJ
  - expect radio 3 rejected time-stamp within 6s
  - expect etcs 1 authority S and train 1 standing for 2s
