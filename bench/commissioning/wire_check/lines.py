"""The four wires of a single line's consent, which ZTS and UTS work."""

import asyncio
from dataclasses import replace

from bench.base.language import said
from bench.commissioning.wire_check.model import Diagnosis
from bench.commissioning.wire_check.outputs import Moment, diagnose_outputs
from bench.session.facts import WIRE
from bench.session.session import Session
from field_sim.layout import Line, Wire


async def walk_line(session: Session, line: Line) -> dict[Wire, Diagnosis]:
    """No screen shows its inputs, so they are right if each command works just when it should."""
    station = session.station
    held, asked, ask, grant = (
        station.wires_by_name[name] for name in (line.held, line.asked, line.ask, line.grant)
    )
    moments = []

    async def put(holds: int, wanted: int) -> None:
        def change(now: float) -> None:
            session.field.set_wire(now, held.name, holds)
            session.field.set_wire(now, asked.name, wanted)

        await session.act(change)
        await asyncio.sleep(station.practice.reaction)

    for holds, wanted, command, rises in (
        (1, 0, "UTS", grant if line.grants == "unasked" else None),
        (1, 0, "ZTS", None),
        (0, 0, "ZTS", ask),
        (1, 1, "UTS", grant),
    ):
        await put(holds, wanted)
        await session.command(line.sections[0], command)
        seen = dict.fromkeys((ask, grant), 0)
        due = session.now + station.practice.reaction + line.answer_time
        while session.now < due:
            await asyncio.sleep(0.1)
            for wire in seen:
                seen[wire] |= session.facts.value((wire.name, WIRE))
        moments.append(Moment({wire: int(wire is rises) for wire in seen}, seen))
        await asyncio.sleep(line.lapse if rises else 0.0)
    await put(held.normal or 0, 0)
    if all(moment.meant == moment.seen for moment in moments):
        unread = Diagnosis("unchecked", "UTS works without it")
        sound = dict.fromkeys((held, asked, ask, grant), Diagnosis("ok"))
        return sound | ({asked: unread} if line.grants == "unasked" else {})
    found = diagnose_outputs(replace(station, wires=(ask, grant)), moments)
    doubt = Diagnosis(
        "unchecked", said(f"ZTS or UTS on {line.sections[0]} did not work as it should")
    )
    return {held: doubt, asked: doubt, **found}
