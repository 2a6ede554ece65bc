format: 1
name: Two shunt routes may meet on 1K, but a train route may not meet one
station: junction
tags: [shunting]
steps:
  - operator Se1-1K SET
  - expect Se1 shunt within 4s
  - operator 1L-1K SET
  - expect refused
  - expect 1L stop for 5s
  - operator Se5-1K SET
  - expect Se1 shunt and Se5 shunt within 4s
