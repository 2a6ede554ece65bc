"""The ways to reach a unit's inputs and outputs."""
