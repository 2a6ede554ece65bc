"""protocol.pdf, which is handed in and signed, and its annex."""
