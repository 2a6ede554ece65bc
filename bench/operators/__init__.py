"""The operator's desk: commands in, screen out."""
