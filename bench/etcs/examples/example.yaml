# An invented line between two stations, with five classes of train. No figure is of a real line.
# Copy it with `k2002-bench etcs headway --show-example`. Positions are metres, speeds km/h.
format: 1
name: Example line
line:
  signals: [0, 1400, 2700, 4100, 5300, 6700, 8000]
  # More block boundaries, for Level 2.
  added: [467, 933, 1833, 2267, 3167, 3633, 4500, 4900, 5767, 6233, 7133, 7567]
  speeds: {0: 160, 5600: 130, 6400: 160}       # each holds from its position
  gradients: {0: 0, 1500: 4, 3600: -5, 6000: 2}   # per mille, uphill positive
  overlap: 50
  balise_spacing: 500
times: {setup: 6s, sighting: 12s, release: 3s, radio: 3s, report: 6s}
national: {q_nvsbtsmperm: false}   # no service brake before a target, so the curves are shorter
trains:
  express:
    vehicles: [1 locomotive, 7 coach]
    brakes: {position: passenger-p, lambda: 180}
  fast:
    vehicles: [1 locomotive, 5 coach]
    max_speed: 140
    brakes: {position: passenger-p, lambda: 150}
  stopping:
    vehicles: [1 power-car, 1 coach, 1 power-car]
    max_speed: 120
    deceleration: 0.7
    brakes: {position: passenger-p, lambda: 140}
    stops: {3800: 30s}
  fast-freight:
    vehicles: [1 locomotive, 20 loaded-wagon, 12 empty-wagon]
    deceleration: 0.35
    brakes: {position: freight-p, lambda: 90}
  slow-freight:
    vehicles: [1 locomotive, 28 loaded-wagon, 12 empty-wagon]
    max_speed: 80
    deceleration: 0.25
    brakes: {position: freight-g, lambda: 65}
