"""Leaving the unit safe when a run ends, for whatever reason."""

import asyncio
import math

from bench.base.errors import RigError
from bench.base.language import said
from bench.session.normal import let_points_settle
from bench.session.restoring import signals_not_at_stop
from bench.session.session import Session

_HURRIED = 3.0
"""Of the 5 s that Windows gives a process whose window is closed."""


async def leave_safe(session: Session) -> bool:
    """Repair, put signals to stop, occupy every section. Returns whether the link held.

    Points keep their detection: without it the unit would register cut-throughs. Each wait here
    is bounded, and nothing is guarded, so a second Ctrl-C cannot cut it short. In a hurry, the
    sections are occupied at once, while the desk is still being worked and points still move.
    """
    station, field = session.station, session.field
    warnings, link_held = [], True
    session.restoring = True
    session.record("leaving")
    if session.link_is_cut:
        session.cut_link(False)
    session.link.repair_all()
    calming = asyncio.ensure_future(_calm(session))
    try:
        while not (await asyncio.wait([calming], timeout=0.05))[0] and not session.hurried:
            pass
        if calming.done():
            calming.result()
        limit = session.now + _HURRIED if session.hurried else math.inf

        def occupy_all(now: float) -> None:
            for section in station.sections:
                field.occupy(now, section)
            for actor in field.actors:
                actor.restore(now)

        await session.act(occupy_all)
        if not (await asyncio.wait([calming], timeout=_HURRIED / 2))[0]:
            warnings.append(
                said(
                    "There was no time to wait for the desk and the points. "
                    "Check the unit at the desk."
                )
            )
        deadline = min(limit, session.now + station.practice.reaction + 2 * session.limits.max_gap)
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
        link_held = False
    finally:
        calming.cancel()
        await asyncio.gather(calming, return_exceptions=True)
    if clear := signals_not_at_stop(session, blocks=True):
        warnings.append(said(f"The unit's outputs still show {', '.join(clear)} clear."))
    session.record("left", safe=not warnings, warnings=warnings, clear=clear)
    return link_held


async def _calm(session: Session) -> None:
    await session.act(session.field.repair_all)
    await _stop_signals(session)
    await let_points_settle(session)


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
