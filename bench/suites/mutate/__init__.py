"""Errors planted in the virtual unit, one at a time, to measure what a suite catches."""
