format: 1
name: PSt1 can throw V6 while its section is occupied
station: junction
tags: [local-control]
steps:
  - operator PSt1 PST
  - panel PSt1 take
  - occupy V56K
  - expect screen V56K red and screen PSt1 local within 2s
  - panel PSt1 V6 minus
  - expect V6 minus within 7s
