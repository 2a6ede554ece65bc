"""Tells the trackside that a signal, a point or a section has changed."""

from field_sim.changes import State
from field_sim.field import Field
from field_sim.timers import IDLE, Callback


class Watch:
    """Listeners are called from a timer, so they see all that changed at one instant."""

    def __init__(self, field: Field) -> None:
        self.listeners: list[Callback] = []
        self._field = field
        self._timer = IDLE
        field.attach(self)
        field.watch(self._notice)

    def restore(self, now: float) -> None:
        """Each listener leaves by itself."""

    def _notice(self, change: State) -> None:
        ours = change.facet == "state" and change.unit in self._field.station.kinds
        if ours and self.listeners and not self._timer.pending:
            self._timer = self._field.schedule(change.time, self._tell)

    def _tell(self, now: float) -> None:
        for listener in list(self.listeners):
            listener(now)


def watch_of(field: Field) -> Watch:
    return next((a for a in field.actors if isinstance(a, Watch)), None) or Watch(field)
