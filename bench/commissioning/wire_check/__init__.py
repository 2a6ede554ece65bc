"""The wiring check: is each wire what the I/O table says that it is?"""
