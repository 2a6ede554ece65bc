format: 1
name: A signal drops too late, and the train is tripped
station: passing_loop
tags: [etcs]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - train 1 regional at 60430m speed 50 etcs
  - expect etcs 1 authority S1 within 1s
  - operator S STUJ
  - expect etcs 1 authority S and etcs 1 brake emergency within 2s
  - expect mishap S passed-at-stop within 10s
  - expect etcs 1 mode TR and train 1 standing within 30s
