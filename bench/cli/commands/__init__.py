"""One module for each command, exposing it as `command`.

`--help` imports them all, so each keeps its heavy imports inside its function.
"""
