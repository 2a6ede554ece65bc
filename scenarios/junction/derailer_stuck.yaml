format: 1
name: Se4 stays at stop while Vk1 is stuck on the rail
station: junction
tags: [derailers, faults]
steps:
  - fault Vk1 stuck
  - operator Se4-4aK SET
  - expect alarm Vk1 not-moving within 6s
  - expect Se4 stop for 15s
