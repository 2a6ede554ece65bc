format: 1
name: A derailer stops a movement that leaves the siding unbidden
station: junction
tags: [trains, mishaps, derailers]
steps:
  - train 1 shunter on 6K towards Se4
  - fault train 1 overlooks-signals
  - expect mishap Se4 passed-at-stop within 10s
  - expect train 1 derailed within 15s
  - expect mishap Vk1 derailment within 15s
  - expect V56K clear for 5s
