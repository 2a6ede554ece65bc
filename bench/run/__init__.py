"""A run: load scenarios, plan, play, resume and stop."""
