format: 1
name: A freight train is counted into a track and out again
station: junction
tags: [trains, axle-counters]
steps:
  - operator 1S-3K SET
  - expect 1S 60/stop within 10s
  - train 1 freight on 1TS speed 60
  - expect train 1 section 3K and screen 3K red within 2min
  - expect train 1 standing and train 1 sections 3K within 4min
  - expect screen V3 grey and screen 3K red for 2s
  - operator S3-1TL SET
  - expect S3 proceed within 10s
  - expect train 1 section 1LK and screen 3K red within 90s
  - expect 3K clear and screen 3K grey within 2min
