"""SIMCAN over UDP: a pure codec and a thin driver."""
