format: 1
name: PSt1 takes control, throws V6, and gives control back
station: junction
tags: [local-control]
steps:
  - operator PSt1 PST
  - expect PSt1 offered and screen PSt1 offered within 2s
  - panel PSt1 take
  - expect screen PSt1 local and screen V56K blue within 2s
  - panel PSt1 V6 minus
  - expect V6 minus and screen V6 minus within 7s
  - panel PSt1 return
  - expect screen PSt1 offered-back within 2s
  - operator PSt1 ZPST
  - expect PSt1 central and screen PSt1 central and screen V56K grey within 2s
  - operator V6 S+
  - expect V6 plus within 7s
