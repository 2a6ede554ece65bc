"""Files and output of the ETCS tools. The mathematics is in `field_sim.etcs`."""
