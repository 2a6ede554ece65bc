format: 1
name: S clears for track 2K, and goes to stop when the track is occupied
station: ../station
tags: [routes]
steps:
  - operator S-2K SET
  - expect V2 minus within 10s
  - expect S 40/stop within 15s         # 40 km/h past S, stop at the next signal
  - occupy 2K
  - expect S stop within 2s
