"""Finding a SIMCAN module's dialect."""
