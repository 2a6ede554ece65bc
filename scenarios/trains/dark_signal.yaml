format: 1
name: A dark signal means stop
station: passing_loop
tags: [trains]
steps:
  - fault S burnt red
  - expect S dark
  - train 1 express on TS0 speed 80
  - expect train 1 standing and train 1 position 60490m within 90s
  - expect SK clear for 10s
