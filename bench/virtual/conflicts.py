"""Whether a route may be set beside one that is set already."""

from bench.virtual.element import CYCLE
from bench.virtual.routes import Route
from bench.virtual.sections import Section
from field_sim.practice import Practice


def in_conflict(new: Route, old: Route, practice: Practice) -> bool:
    """Only what `old` still holds counts."""
    if new.signal.route is old:
        return True
    if any(old.points.get(point, position) != position for point, position in new.points.items()):
        return True
    shared = _shared(new, old, practice)
    defects = new.defects
    if "conflict-after-entry" in defects and old.passage.entered:
        return False
    if "train-shunt-conflict" in defects and new.shunt != old.shunt:
        return False
    if "same-cycle-conflict" in defects and new.asked_at - old.asked_at < CYCLE:
        return False
    if "diamond-conflict" in defects and shared and all(s.has_diamond for s in shared):
        return False
    return bool(shared) or old.name in new.plan.conflicts or new.name in old.plan.conflicts


def _shared(new: Route, old: Route, practice: Practice) -> list[Section]:
    ours = new.sections if _leads_to(new, old) else new.sections + new.overlap
    theirs = old.locked if _leads_to(old, new) else old.locked + old.overlap
    shared = [section for section in ours if section in theirs]
    if practice.shared_overlaps:
        shared = [s for s in shared if s in new.sections or s in old.locked]
    if new.shunt and old.shunt and shared == new.sections[-1:] == old.sections[-1:]:
        return [section for section in shared if section.length <= practice.opposing_shunt_length]
    return shared


def _leads_to(first: Route, second: Route) -> bool:
    """The second carries on from the first, and so may run over its overlap."""
    return first.plan.to == second.plan.signal and first.shunt == second.shunt
