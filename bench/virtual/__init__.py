"""The virtual unit: a stand-in interlocking for writing and proving tests. Not a K-2002."""
