format: 1
name: A train and an RBC with no version in common close the session
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio version 2.3.0
  - expect radio 32 with M_VERSION 33 and radio 154 and radio 39 within 3s
  - expect etcs 1 session closed and etcs 1 mode SB and no radio 3 for 5s
