"""Follows a train through a route's sections, and says which of them may release."""

from bench.virtual.sections import Section


class Passage:
    """Sections with no detection take no part, but release with the next one that has it."""

    def __init__(self, sections: list[Section], *, onto_vehicles: bool, gullible: bool) -> None:
        self._gullible = gullible
        """A defect: any section but the first counts as left as soon as it clears."""
        self._sections = sections
        self._track = [section for section in sections if section.detected]
        self._onto_vehicles = onto_vehicles
        """The last section may be occupied already, so that the arrival on it cannot be seen."""
        self._before = [section.last_seen_occupied for section in self._track]
        self.reached: list[Section] = []
        """The sections that the head of the train has occupied, in running order."""
        self._left: set[Section] = set()
        """The sections that its tail has left for the next one."""

    @property
    def entered(self) -> bool:
        return bool(self.reached)

    def follow(self) -> bool:
        """Take one cycle's occupancy, and say whether it changed."""
        track, before = self._track, self._before
        now = [section.last_seen_occupied for section in track]
        if now == before:
            return False
        for i in range(len(self.reached), len(track)):
            standing = self._onto_vehicles and i > 0 and track[i] is self._sections[-1]
            follows = i == 0 or before[i - 1] or now[i - 1]
            if not (now[i] and follows and (standing or not before[i])):
                break
            self.reached.append(track[i])
        # Inputs come in batches, so several sections may clear in one cycle: go from the head.
        onward = len(self.reached) == len(track) and track[-1] is not self._sections[-1]
        for i in reversed(range(len(self.reached))):
            if now[i]:
                self._left.discard(track[i])
            elif before[i] and (onward or (self._gullible and i > 0)):
                self._left.add(track[i])
            onward = now[i] or (before[i] and track[i] in self._left)
        self._before = now
        return True

    def releasable(self, locked: list[Section], *, in_order: bool = True) -> list[Section]:
        """Those of the sections still locked that the train no longer needs."""
        free: list[Section] = []
        undetected: list[Section] = []
        for section in locked:
            if not section.detected:
                undetected.append(section)
            elif self._done_with(section):
                free += [*undetected, section]
                undetected = []
            elif in_order:
                return free
        return free + undetected if self._track and self._track[-1] in free else free

    def _done_with(self, section: Section) -> bool:
        if section.lost:
            return False
        if section is self._sections[-1]:
            return section in self.reached and section.occupied
        return section in self._left
