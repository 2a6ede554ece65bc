"""One module for each `desk` command."""
