format: 1
name: A supervised train keeps under P into the loop and stops at its signal
station: passing_loop
tags: [etcs]
steps:
  - operator S-2K SET
  - expect S 40/stop within 10s
  - train 1 regional at 60100m speed 80 etcs
  - expect etcs 1 authority S2 and etcs 1 mode FS within 1s
  - expect etcs 1 status normal or indication for 25s
  - expect train 1 section V2K and train 1 speed 39 to 40 within 40s
  - expect train 1 standing and train 1 position 61030m to 61050m within 2min
