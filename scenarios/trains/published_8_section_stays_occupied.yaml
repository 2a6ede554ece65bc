format: 1
name: "Published test 8 with a real train: a section stays occupied"
description: After Meisel (2020). As test 7, but SK still reports occupied once the train has left it.
station: passing_loop
tags: [trains, published]
steps:
  - operator S-1K SET
  - operator S1-LK2 SET
  - expect S proceed and S1 proceed within 5s
  - train 1 railcar at km 60.0 speed 50 authority to 61310m speed 50
  - expect train 1 section SK within 45s
  - fault SK stuck-occupied
  - expect S stop within 2s
  - expect train 1 standing and train 1 position 61310m within 75s
  - expect SK clear and screen SK red
  - expect screen V2 turquoise and screen 1K turquoise for 5s
  - expect screen V1 grey and screen LK1 grey for 2s
  - operator V2 S-
  - expect refused
  - expect V2 plus for 5s
