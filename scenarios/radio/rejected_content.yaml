format: 1
name: An authority that outruns its profiles is rejected
station: passing_loop
tags: [radio]
steps:
  - train 1 regional on TS radio
  - expect etcs 1 authority S within 5s
  - wait 1s
  - radio corrupt 3 with L_ENDSECTION 3000
  - operator S-1K SET
  - expect radio 3 rejected content within 5s
  - expect etcs 1 authority S and train 1 standing for 2s
  - expect radio 3 accepted and etcs 1 authority S1 within 10s
