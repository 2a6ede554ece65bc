"""Time that passes between an action and what is expected of it."""

import asyncio

from bench.session.session import Session
from bench.steps.language import Perform, Words, verb


@verb("idle TIME")
def _idle(words: Words) -> Perform:
    """Let time pass. Unlike after `wait`, later time limits still count from the last action."""
    seconds = words.pause()

    async def perform(session: Session) -> None:
        await asyncio.sleep(seconds)

    return perform
