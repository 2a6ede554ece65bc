"""The trackside of Level 2: balise groups, authorities from the signals, and a small RBC."""
