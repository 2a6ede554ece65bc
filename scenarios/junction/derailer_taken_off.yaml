format: 1
name: A route out of the siding takes Vk1 off the rail and locks it
station: junction
tags: [derailers, shunting]
steps:
  - occupy 6K
  - operator Se4-4aK SET
  - expect Vk1 minus within 6s
  - expect Se4 shunt within 10s
  - operator Vk1 S+
  - expect refused
  - expect Vk1 minus and screen Vk1 locked for 5s
