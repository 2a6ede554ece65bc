format: 1
name: An unconditional stop trips the train until it is revoked
station: passing_loop
tags: [radio]
steps:
  - train 1 regional at 60000m speed 20 radio
  - expect etcs 1 mode FS within 2s
  - radio send 16 to train 1 with NID_EM 9
  - expect etcs 1 mode TR and train 1 standing within 15s
  - train 1 radio
  - expect radio 6 accepted and radio 3 rejected order within 3s
  - radio send 18 to train 1 with NID_EM 9
  - expect etcs 1 mode FS and train 1 running within 8s
