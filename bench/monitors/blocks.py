"""An automatic block signal needs no request. It needs its block clear, and nothing against it."""

from collections.abc import Iterator

from bench.base.language import said
from bench.monitors.evidence import Evidence
from bench.monitors.holding import Progress
from bench.monitors.routes import announcing
from bench.monitors.rules import NEVER, Breach, Suspicion
from bench.monitors.showing import Showing, speeds
from field_sim.blocks import Block
from field_sim.layout import Route


def judge_block(evidence: Evidence, showing: Showing, block: Block) -> Iterator[Suspicion]:
    """Of one that invites a train."""
    name = showing.name
    for rule, element, what, last in _breaches(evidence, showing, block):
        if last < NEVER:
            message = said(f"the block signal {name} was clear with {what}")
            about = (name, element) if element else (name,)
            yield Suspicion(rule, name, message, last + evidence.reaction, about=about)


def _breaches(evidence: Evidence, showing: Showing, block: Block) -> Iterator[Breach]:
    for name in block.sections:
        yield Breach(
            "block-protected", name, said(f"{name} occupied"), evidence.wires.last_clear(name)
        )
    for name, value in block.requires:
        last = evidence.wires.last(evidence.station.wires_by_name[name], value)
        yield Breach("block-protected", name, said("the line's consent against it"), last)

    def against(route: Route, train: Progress) -> bool:
        ahead = route.sections[train.gone :]
        return route.name in block.opposed_by and any(name in ahead for name in block.sections)

    for lock in evidence.locks.values() if block.opposed_by else ():
        if lock.holds(against, evidence.now()):
            what = said(f"{lock.name} set against it")
            yield Breach("block-protected", lock.routes[0].name, what, lock.opened.latest)
    ahead = speeds(evidence.plan, showing.aspect)[1]
    if block.to in evidence.signals:
        yield from announcing(evidence, showing, block.to)
    elif ahead and not evidence.station.sections[block.to].open_line:
        what = said(f"the aspect {showing.aspect}, though its block ends at a stop")
        yield Breach("speed-announced", "", what, max(showing.changed, evidence.outputs_whole))
