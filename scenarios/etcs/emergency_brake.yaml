format: 1
name: The emergency brake stands in for a failed service brake
station: passing_loop
tags: [etcs]
steps:
  - train 1 regional at 60000m speed 70 etcs
  - fault train 1 service-brake-failure
  - expect etcs 1 brake service within 20s
  - expect etcs 1 brake emergency within 20s
  - expect train 1 standing and train 1 position below 60500m within 60s
