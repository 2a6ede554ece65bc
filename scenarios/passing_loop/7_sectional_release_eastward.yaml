format: 1
name: Test 7, sections release behind a train from S
station: passing_loop
tags: [published, routes]
steps:
  - operator S-1K SET
  - operator S1-LK2 SET
  - expect S line/line and S1 proceed
  - expect screen SK green and screen V2K green and screen 1K green and screen V1K green
  - occupy TS
  - expect S proceed for 1s
  - occupy SK
  - expect S stop within 2s
  - vacate TS
  - occupy V2K
  - vacate SK
  - expect screen SK grey within 2s
  - expect screen 1K green and S1 proceed for 1s
  - occupy 1K
  - wait 1s
  - vacate V2K
  - expect screen V2K grey within 2s
  - occupy V1K
  - expect S1 stop within 2s
  - wait 1s
  - vacate 1K
  - expect screen 1K grey within 2s
  - expect screen LK1 green for 1s
  - occupy LK1
  - wait 1s
  - vacate V1K
  - expect screen V1K grey within 2s
  - occupy LK2
  - wait 1s
  - vacate LK1
  - expect screen LK1 grey within 2s
  - wait 1s
  - vacate LK2
  - expect screen LK2 grey within 2s
  - expect S stop and S1 stop for 1s
