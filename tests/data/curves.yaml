format: 1
train:
  length: 200
  position: passenger-p
  max_speed: 160
  rotating_mass: 10
  traction_cut_off: 1s
  gamma:
    emergency:
      0: 1.2
      120: 1.05
    service: 0.9
    emergency_build_up: 2.5s
    service_build_up: 3s
    kdry: 0.8
    kwet: 0.9
  normal_service:
    models: [0.5]
speed: 160
target:
  at: 5000
  overlap: 100
  release_speed: calculated
  balise: 300
track:
  gradients:
    0: 0
    3500: -8.5
    4600: 4
  reduced_adhesion:
    - [4000, 4300]
compare:
  name: Příklad s křivkou GUI
  q_nvguiperm: yes
  q_nvsbtsmperm: no
  m_nvavadh: 0.5
