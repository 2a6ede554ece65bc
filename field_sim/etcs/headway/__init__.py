"""Running times, blocking times and minimum headways, in metres, seconds and m/s."""
