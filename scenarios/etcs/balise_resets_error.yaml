format: 1
name: A balise group resets the odometry error, and the danger point lets the train draw up
station: halt
tags: [etcs]
steps:
  - train 1 express at 10700m speed 30 etcs drift 3%
  - expect etcs 1 odometry above 45m within 30s
  - expect etcs 1 odometry below 7m and train 1 position above 10900m within 60s
  - expect train 1 standing and train 1 position 10990m within 2min
