"""Recorded text that cannot be marked where it is worded. Only the catalogue is made from it."""
