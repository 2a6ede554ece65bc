"""The stepped link: outside logic that is told the time."""
