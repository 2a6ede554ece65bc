"""A train of the field under ETCS: its driver, its supervision, and where its authority is from."""
