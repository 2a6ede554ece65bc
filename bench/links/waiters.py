"""Coroutines that wait for a driver's callbacks to make progress."""

import asyncio


class Waiters:
    def __init__(self) -> None:
        self._futures: list[asyncio.Future[None]] = []

    def __bool__(self) -> bool:
        return bool(self._futures)

    async def wait(self) -> None:
        """Until the next `wake`."""
        future = asyncio.get_running_loop().create_future()
        self._futures.append(future)
        await future

    def wake(self) -> None:
        while self._futures:
            if not (future := self._futures.pop()).done():
                future.set_result(None)
