format: 1
name: A route is set, an authority is sent, a point loses detection, the train is stopped
station: passing_loop
tags: [radio]
steps:
  - train 1 regional at 60050m speed 60 radio
  - expect etcs 1 session open and etcs 1 authority S within 2s
  - operator S-1K SET
  - expect S proceed and radio 3 to train 1 and etcs 1 authority S1 within 5s
  - fault V2 no-detection
  - expect S stop and radio 15 to train 1 and etcs 1 authority S within 3s
  - expect radio 147 from train 1 with Q_EMERGENCYSTOP 0 and radio 18 within 4s
  - expect train 1 standing and train 1 position below 60500m within 90s
