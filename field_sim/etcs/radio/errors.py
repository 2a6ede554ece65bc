"""The one error of the radio language."""


class RadioError(ValueError):
    """A message that the language does not allow. `field` is the variable or key at fault."""

    def __init__(self, field: str, cause: str, place: str = "") -> None:
        super().__init__(field, cause, place)
        self.field = field
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        return f"{self.place}{': ' if self.place else ''}{self.field} {self.cause}"
