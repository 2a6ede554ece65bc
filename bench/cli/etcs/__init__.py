"""One module for each `etcs` command, exposing it as `command`."""
