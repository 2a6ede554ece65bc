# How to reach a unit outside the bench. As written, this reaches the virtual unit on this
# computer. Try it in two terminals:
#
#   k2002-bench serve station --port 5020 --operator-port 5021
#   k2002-bench run scenarios --rig rig.yaml
format: 1
link:
  kind: simcan
  host: 127.0.0.1       # for a real unit, the address of its SIMCAN module
  port: 5020            # an example: SIMCAN's port is not published
  poll: 200ms
  # A wrong dialect sets the wrong inputs. `k2002-bench probe HOST:PORT` finds a module's own.
  dialect: {encoding: binary, states: bytes, numbers: plain, first: 1, width: 1}

# For a JOP over VNC, write `operator: {kind: vnc, host: 127.0.0.1, port: 5900, desk: desk.yaml}`
# instead, and run `k2002-bench desk learn`. With a person at it: `operator: {kind: prompt}`.
operator: {kind: tcp, host: 127.0.0.1, port: 5021}
