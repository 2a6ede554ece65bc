format: 1
name: A train without brakes runs past the entry signal
station: passing_loop
tags: [trains, mishaps]
steps:
  - train 1 express on TS0 speed 60
  - fault train 1 brake-failure
  - expect mishap S passed-at-stop within 60s
  - expect train 1 speed above 45 and screen SK red within 60s
  - repair train 1
  - expect train 1 standing within 20s
