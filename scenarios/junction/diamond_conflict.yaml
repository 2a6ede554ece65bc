format: 1
name: The two tracks of X1 are never given at once
station: junction
tags: [diamonds]
steps:
  - operator S1-1TL SET
  - expect S1 line/line within 5s
  - operator S2-B2T SET
  - expect refused
  - expect S2 stop and V9 plus for 30s
  - operator S1-1TL RC
  - expect screen X1K grey within 8s
  - operator S2-B2T SET
  - expect S2 100/line within 30s
