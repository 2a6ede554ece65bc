format: 1
name: Call-on lets a train past a failed track circuit
station: passing_loop
tags: [aspects, faults]
steps:
  - fault SK stuck-occupied
  - expect screen SK red within 2s
  - operator S-1K SET
  - expect S stop for 3s
  - operator S PN
  - expect S call-on and screen S flashing-white within 3s
  - operator S STUJ
  - expect S stop within 2s
