format: 1
name: A vehicle on X1 stops a route over it, and not the route beside it
station: junction
tags: [diamonds]
steps:
  - operator 1L-1K SET
  - operator 2L-2K SET
  - expect 1L line/stop and 2L line/stop within 5s
  - occupy X1
  - expect 1L stop within 2s
  - expect 2L line/stop for 5s
