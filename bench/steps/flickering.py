"""The limit on waiting under a flicker. Time cannot jump there, and each change is recorded."""

from bench.steps.language import Step, StepError
from field_sim.layout import Station

MOST_CHANGES = 500_000


class Flickering:
    """Follows the steps of one scenario."""

    def __init__(self, station: Station) -> None:
        self._station = station
        self._periods: dict[str, float] = {}
        self._changes = 0.0

    def admit(self, step: Step) -> None:
        """Raises `StepError` for a step that would take the scenario past the limit."""
        traits = step.traits
        if not (self._periods or traits.flickers):
            return
        if traits.repairs == "":
            self._periods.clear()
        elif traits.repairs and self._periods:
            self._periods.pop(self._station.section_of(traits.repairs) or traits.repairs, None)
        self._periods |= traits.flickers
        changes = self._changes + sum(traits.seconds / each for each in self._periods.values())
        if changes > MOST_CHANGES:
            raise StepError(
                f"the flicker of {next(iter(self._periods))} would make {changes:,.0f} changes by "
                f"the end of this step, and a scenario may have {MOST_CHANGES:,}",
                "Shorten the time, slow the flicker, or repair it first.",
            )
        self._changes = changes
