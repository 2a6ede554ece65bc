format: 1
name: An authority is rejected in level 1
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio level 1
  - expect radio 3 rejected level within 5s
  - expect etcs 1 authority none for 2s
