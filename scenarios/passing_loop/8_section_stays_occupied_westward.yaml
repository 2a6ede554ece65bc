format: 1
name: Test 8, LK1 stays occupied behind a train from L
station: passing_loop
tags: [published, routes, faults]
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
  - fault LK1 stuck-occupied
  - wait 1s
  - vacate LK1
  - occupy 1K
  - wait 1s
  - vacate V1K
  - expect screen V1K turquoise within 2s
  - occupy V2K
  - expect L1 stop within 2s
  - wait 1s
  - vacate 1K
  - expect screen 1K turquoise within 2s
  - occupy SK
  - wait 1s
  - vacate V2K
  - expect screen V2K grey within 2s
  - occupy TS
  - wait 1s
  - vacate SK
  - wait 1s
  - vacate TS
  - expect screen SK grey and screen TS grey within 2s
  - expect screen LK1 red and screen V1K turquoise and screen 1K turquoise for 5s
