"""Trains: what they are made of, how they move, and who drives them."""
