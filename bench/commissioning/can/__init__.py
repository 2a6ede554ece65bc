"""Finding out about CAN buses, logs and adapters."""
