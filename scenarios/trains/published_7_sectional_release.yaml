format: 1
name: "Published test 7 with a real train: sections release behind it"
description: After Meisel (2020). The train starts at km 60.0 at 50 km/h, with authority to 61,310 m.
station: passing_loop
tags: [trains, published]
steps:
  - operator S-1K SET
  - operator S1-LK2 SET
  - expect S proceed and S1 proceed within 5s
  - expect screen SK green and screen V2 green and screen 1K green
  - expect screen V1 green and screen LK1 green and screen LK2 green
  - train 1 railcar at km 60.0 speed 50 authority to 61310m speed 50
  - expect S proceed for 30s
  - expect SK occupied within 45s
  - expect S stop and screen SK red within 45s
  - expect V2 occupied and screen SK grey and screen 1K green within 52s
  - expect 1K occupied and screen V2 grey within 60s
  - expect S1 proceed and screen V1 green and screen LK1 green for 15s
  - expect V1 occupied within 85s
  - expect S1 stop and screen V1 red within 85s
  - expect screen 1K grey and screen LK2 green within 90s
  - expect screen V1 grey and screen LK1 red within 95s
  - expect screen LK1 grey and screen LK2 red within 105s
  - expect train 1 standing and train 1 position 61310m and train 1 sections LK2 within 110s
  - expect no alarm
