"""Measures the generated suite with errors that nobody chose: see docs/assessing.md."""
