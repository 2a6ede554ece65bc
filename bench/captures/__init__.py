"""Recorded SIMCAN traffic: writing it, and reading it back."""
