"""The wiring check as a scenario: two steps work the wires, and then each wire has its own."""

from bench.base.language import said
from bench.base.verdicts import Outcome
from bench.commissioning.wire_check.blocks import BlockWalk, without_blocks
from bench.commissioning.wire_check.inputs import Explanation
from bench.commissioning.wire_check.lines import walk_line
from bench.commissioning.wire_check.model import Diagnosis, label
from bench.commissioning.wire_check.outputs import diagnose_outputs
from bench.commissioning.wire_check.walk import Walk
from bench.config.station import LoadedStation
from bench.operators.prompt import NoOperator
from bench.run.scenarios import Scenario
from bench.session.session import Session
from bench.steps.language import Perform, Step, Traits
from field_sim.blocks import blocks_of
from field_sim.layout import Wire


class WiringCheck:
    _walk: Walk

    def __init__(self, source: LoadedStation) -> None:
        self._diagnoses: dict[Wire, Diagnosis] = {}
        station = source.station
        wires = sorted(station.wires, key=lambda wire: (wire.direction, wire.number))
        steps = (
            Step("turn each input, and read the screen", self._inputs, Traits()),
            Step("have the unit work each output", self._outputs, Traits()),
            *(Step(label(wire), self._verdict(wire), Traits([wire.name])) for wire in wires),
        )
        name, lines = said(f"The wiring of {station.name}"), (0,) * len(steps)
        self.scenario = Scenario(name, "", source, steps, lines, ("wiring",), diagnostic=True)

    async def _inputs(self, session: Session) -> None:
        if not session.screen and not session.person:
            raise NoOperator(said("the wiring check needs an operator: a link, or `prompt`"))
        # The monitors go by the I/O table, which is the very thing in doubt.
        session.observers.clear()
        self._walk = Walk(session)
        await self._walk.turn_each_input()

    async def _outputs(self, session: Session) -> None:
        await self._walk.work_each_output()
        station = without_blocks(session.station)
        self._diagnoses.update(Explanation(station, self._walk.trials).diagnoses)
        self._diagnoses.update(diagnose_outputs(station, self._walk.moments))
        for block in blocks_of(session.station).values():
            self._diagnoses.update(await BlockWalk(session, block).run())
        for line in session.station.lines.values():
            self._diagnoses.update(await walk_line(session, line))

    def _verdict(self, wire: Wire) -> Perform:
        async def perform(session: Session) -> Outcome:
            found = self._diagnoses[wire]
            message = ": ".join(filter(None, found))
            return Outcome(found.verdict, message, by=session.person.name if session.person else "")

        return perform
