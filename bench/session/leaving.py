"""Leaving the unit safe when a run ends, for whatever reason."""

import asyncio

from bench.base.errors import RigError
from bench.base.language import said
from bench.session.normal import let_points_settle
from bench.session.restoring import signals_not_at_stop
from bench.session.session import Session


async def leave_safe(session: Session) -> bool:
    """Repair, put signals to stop, occupy every section. Returns whether the link held.

    Points keep their detection: without it the unit would register cut-throughs. Each wait here
    is bounded, and nothing is guarded, so a second Ctrl-C cannot cut it short.
    """
    station, field = session.station, session.field
    warnings = []
    session.restoring = True
    session.record("leaving")
    if session.link_is_cut:
        session.cut_link(False)
    session.link.repair_all()
    try:
        await session.act(field.repair_all)
        await _stop_signals(session)
        await let_points_settle(session)

        def occupy_all(now: float) -> None:
            for section in station.sections:
                field.occupy(now, section)
            for actor in field.actors:
                actor.restore(now)

        await session.act(occupy_all)
        deadline = session.now + station.practice.reaction + 2 * session.limits.max_gap
        settled = session.now + station.relay_delay
        while session.now < deadline and (
            session.outputs.last.earliest < settled or signals_not_at_stop(session, blocks=True)
        ):
            await asyncio.sleep(0.05)
        await session.link.verify()
    except RigError:
        warnings.append(
            said(
                "The link is down, so the bench could not leave the unit safe. "
                "Check it at the desk."
            )
        )
    link_held = not warnings
    if clear := signals_not_at_stop(session, blocks=True):
        warnings.append(said(f"The unit's outputs still show {', '.join(clear)} clear."))
    session.record("left", safe=not warnings, warnings=warnings, clear=clear)
    return link_held


async def _stop_signals(session: Session) -> None:
    if session.screen is None:
        return
    # A route that is still setting would clear its signal later.
    asked = [session.station.routes[route].signal for route in session.routes_asked]
    for name in dict.fromkeys([*signals_not_at_stop(session), *asked]):
        if session.station.signals[name].kind != "distant" and session.station.practice.has("STUJ"):
            try:
                await session.command(name, "STUJ")
            except RigError:
                return
