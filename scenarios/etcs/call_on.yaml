format: 1
name: A call-on gives an authority on sight, up to the train that stands there
station: passing_loop
tags: [etcs]
steps:
  - train 2 railcar on 1K at 60720m standing
  - operator V2 S+
  - operator S PN
  - expect S call-on within 10s
  - train 1 regional at 60480m etcs
  - expect etcs 1 mode OS within 15s
  - expect train 1 speed below 30.5 for 15s
  - expect train 1 standing and train 1 position 60690m within 90s
  - expect train 1 standing and train 2 standing for 3s
