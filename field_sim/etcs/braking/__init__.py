"""Braking curves and speed supervision to SUBSET-026 3.6.0, section 3.13.

Everything is in metres, seconds and m/s. Positions grow in the direction of travel.
"""
