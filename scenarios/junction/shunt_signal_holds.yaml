format: 1
name: Se1 shows white until the whole consist has passed
station: junction
tags: [shunting]
steps:
  - occupy 1SK
  - operator Se1-1K SET
  - expect Se1 shunt and screen V2K white within 4s
  - occupy V2K
  - expect Se1 shunt for 3s
  - occupy V3K
  - expect Se1 shunt for 3s
  - vacate 1SK
  - wait 1s
  - vacate V2K
  - expect Se1 stop and screen V2K grey within 3s
  - occupy 1K
  - wait 1s
  - vacate V3K
  - expect screen V3K grey and screen V3 free within 3s
