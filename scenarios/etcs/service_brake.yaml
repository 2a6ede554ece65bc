format: 1
name: The service brake stops an inattentive driver before the signal
station: passing_loop
tags: [etcs]
steps:
  - train 1 regional at 60000m speed 70 etcs inattentive
  - expect etcs 1 status warning within 20s
  - expect etcs 1 brake service within 20s
  - expect train 1 standing and train 1 position below 60500m within 90s
