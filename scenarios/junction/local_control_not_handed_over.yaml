format: 1
name: The buttons of PSt1 do nothing under central control
station: junction
tags: [local-control, faults]
steps:
  - panel PSt1 take
  - expect refused
  - panel PSt1 V6 minus
  - expect V6.LM 1 within 1s
  - expect V6 plus for 6s
  - fault PSt1 stuck-button Vk1 minus
  - expect Vk1.LM 1 and Vk1 plus for 6s
