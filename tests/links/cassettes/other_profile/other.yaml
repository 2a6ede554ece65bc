# As unlike the bundled profile as it can be: 29-bit identifiers, Motorola order, the slot in the
# data, a multiplexed message, whole frames inverted, polled inputs, and a checksum of its own.
format: 1
name: other
dbc: other.dbc
frames:
  inputs: {message: Up, data: "In{nn}", slot: Card, test: Gated, counter: Seq, checksum: Sum}
  enable: {message: Down, fixed: {Kind: 2}, enable: Gate, slot: Card, counter: Seq, checksum: Sum}
  outputs:
    {message: Down, fixed: {Kind: 1}, data: [Low, High], test: Probe, slot: Card, counter: Seq,
     checksum: Sum}
  acknowledge: {message: Done, data: Back, test: Probe, slot: Card, counter: Seq, checksum: Sum}
addressing: {first_slot: 0, last_slot: 63, id_step: 0, first_input_slot: 40, first_output_slot: 0}
inverse: {inverts: frame}
timing:
  {cycle: 80ms, timeout: 400ms, skew: 160ms, test_every: 640ms, test_pulse: 30ms, restart: 1.5s,
   send_inputs: on-request}
counter: {first: 1, last: 7, step: 2, acknowledge: echo}
checksum: {plug_in: "code.py:negated_sum", covers: zeroed-frame}
