format: 1
name: Test 7, sections release behind a train from L
station: passing_loop
tags: [published, routes]
steps:
  - operator L-1K SET
  - operator L1-TS SET
  - expect L line/line and L1 proceed
  - expect screen LK1 green and screen V1K green and screen 1K green and screen V2K green
  - occupy LK2
  - expect L proceed for 1s
  - occupy LK1
  - expect L stop within 2s
  - vacate LK2
  - occupy V1K
  - vacate LK1
  - expect screen LK1 grey within 2s
  - expect screen 1K green and L1 proceed for 1s
  - occupy 1K
  - wait 1s
  - vacate V1K
  - expect screen V1K grey within 2s
  - occupy V2K
  - expect L1 stop within 2s
  - wait 1s
  - vacate 1K
  - expect screen 1K grey within 2s
  - expect screen SK green for 1s
  - occupy SK
  - wait 1s
  - vacate V2K
  - expect screen V2K grey within 2s
  - occupy TS
  - wait 1s
  - vacate SK
  - expect screen SK grey within 2s
  - wait 1s
  - vacate TS
  - expect screen TS grey within 2s
  - expect L stop and L1 stop for 1s
