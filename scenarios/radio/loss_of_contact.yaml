format: 1
name: With no message for the contact time, the service brake applies
station: ../etcs/halt
tags: [radio]
steps:
  - operator A-1K SET
  - expect A proceed within 10s
  - train 1 regional at 10100m speed 30 radio
  - expect etcs 1 authority B and radio 3 with D_OL 100 within 2s
  - expect etcs 1 brake none for 12s
  - radio drop any to train 1 always
  - expect etcs 1 brake service after 5s within 10s
  - repair radio
  - expect etcs 1 brake none and radio 136 with M_ERROR 5 within 5s
