"""What people read. Every report is a pure function of a run's events."""
