format: 1
name: No route is cleared over the crossover while V2 is stuck
station: junction
tags: [coupled-points, faults]
steps:
  - fault V2 stuck
  - operator 2S-1K SET
  - expect alarm V2 not-moving within 6s
  - expect V2 plus and 2S stop for 15s
