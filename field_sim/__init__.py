"""The railway: layout, elements, faults and trains. No I/O and no clock: time is an argument."""

__all__: list[str] = []
