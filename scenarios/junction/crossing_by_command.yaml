format: 1
name: UZ closes P1 with no route, and ZUZ opens it
station: junction
tags: [crossings]
steps:
  - operator P1 UZ
  - expect P1 warning within 2s
  - expect P1 closed after 15s within 18s
  - expect P1 closed for 30s
  - operator P1 ZUZ
  - expect P1 open after 7s within 10s
