"""The full-screen front end. It shows what the engine tells it, and decides nothing."""
