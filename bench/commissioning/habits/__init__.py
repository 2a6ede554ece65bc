"""Finding the safe ways in which a unit differs from the defaults of `practice`."""
