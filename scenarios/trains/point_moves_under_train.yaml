format: 1
name: An emergency throw moves a point under a train
station: passing_loop
tags: [trains, mishaps]
steps:
  - train 1 regional on V2 standing
  - operator V2 S-
  - expect refused
  - expect V2 plus for 3s
  - operator V2 NS-
  - expect mishap V2 moved-under-train and train 1 derailed within 3s
