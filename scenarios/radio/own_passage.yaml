format: 1
name: A train that puts its signal to stop keeps its authority, and signs off at the edge
station: passing_loop
tags: [radio]
steps:
  - operator S1-LK2 SET
  - expect S1 proceed within 10s
  - train 1 regional on 1K at 61000m speed 80 radio
  - expect radio 147 with Q_EMERGENCYSTOP 3 and S1 stop within 10s
  - expect etcs 1 authority open-line and etcs 1 brake none for 5s
  - train 1 remove
  - expect radio 150 and radio 39 and etcs 1 session closed within 2s
