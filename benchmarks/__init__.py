"""Speed, timing and memory, each against a baseline of the same run. See docs/performance.md."""
