"""ETCS. Nothing else in the field depends on it."""
