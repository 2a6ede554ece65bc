"""Seeded random operation under the monitors, and the shrinking of what breaks a rule."""
