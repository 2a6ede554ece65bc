format: 1
name: A locomotive shunts from the siding to track 4 by way of the headshunt
station: junction
tags: [trains, shunting]
steps:
  - train 1 shunter on 6K towards Se4
  - expect train 1 standing for 5s
  - operator Se4-4aK SET
  - expect Vk1 off and Se4 shunt within 15s
  - expect train 1 section V56K within 40s
  - expect train 1 speed below 30.5 for 10s
  - expect train 1 standing and train 1 sections 4aK and Se4 stop within 80s
  - train 1 reverse
  - train 1 start
  - expect train 1 running within 2s
  - expect train 1 standing and train 1 sections 4aK within 40s
  - operator Se3-4K SET
  - expect train 1 sections 4K and Se3 stop within 50s
  - expect screen V56K grey within 50s
