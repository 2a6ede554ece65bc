"""The acceptance test that follows from a station. It shares no logic with the virtual unit."""
