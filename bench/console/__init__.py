"""Manual probing: a screen-free core, and the full-screen front end on it."""
