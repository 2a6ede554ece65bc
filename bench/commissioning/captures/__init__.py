"""Reading recorded SIMCAN traffic."""
