format: 1
name: The bus CAN is lost
description: One channel alone energises no output, and proves no input.
station: passing_loop
tags: [cassettes, faults]
steps:
  - operator S-1K SET
  - expect S proceed within 10s
  - expect screen SK green within 2s
  - fault bus CAN lost
  - expect S stop within 3s
  - expect screen SK violet within 4s
  - expect alarm SK io-lost within 4s
  - expect S stop for 3s
  - repair bus CAN
  - expect screen SK not violet within 4s
  - expect S stop for 3s
