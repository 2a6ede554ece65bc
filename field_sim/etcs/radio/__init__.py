"""The ETCS Level 2 radio: the language of SUBSET-026 and the train's side of a session."""
