"""A connection to an MQTT broker. The client has its own thread; callbacks come on the loop's."""

import asyncio
import contextlib
import os
from collections.abc import Callable
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from bench.base.errors import RigError
from bench.config.rbc import RbcSettings

_KEEP_ALIVE = 2
_AT_LEAST_ONCE = 1
_LOOK = 0.01


class Broker:
    """It reconnects by itself. `up` means connected and subscribed."""

    def __init__(
        self,
        settings: RbcSettings,
        topics: str,
        received: Callable[[str, bytes, bool], None],
        changed: Callable[[bool], None],
    ) -> None:
        self.up = False
        self.name = f"the MQTT broker at {settings.host}:{settings.port}"
        self._settings, self._topics = settings, topics
        self._received, self._changed = received, changed
        self._loop = asyncio.get_running_loop()
        self._closed = False
        self._why = "does not answer"
        self._granted: set[int] = set()
        self._client = client = Client(CallbackAPIVersion.VERSION2)
        client.connect_timeout = min(settings.timeout, 2.0)
        client.reconnect_delay_set(1, 1)
        if settings.username:
            client.username_pw_set(settings.username, _password(settings))
        client.on_connect = self._on_loop(self._connected)
        client.on_subscribe = self._on_loop(self._subscribed)
        client.on_disconnect = self._on_loop(lambda *_: self._set(up=False))
        client.on_message = self._on_loop(self._message)
        client.connect_async(settings.host, settings.port, _KEEP_ALIVE)
        client.loop_start()

    async def wait_until_up(self) -> None:
        if not await self._within_timeout(lambda: self.up):
            raise RigError(
                f"{self.name} {self._why}, after {self._settings.timeout:g} s. "
                "Start it, or correct `rbc:` in the rig file."
            )

    async def answers(self) -> bool:
        """A round trip, which a frozen broker fails though its socket is open."""
        self._granted.clear()
        _, request = self._client.subscribe(self._topics, _AT_LEAST_ONCE)
        await self._within_timeout(lambda: request in self._granted or not self.up)
        return request in self._granted

    def publish(self, topic: str, payload: str, *, retain: bool = False) -> None:
        self._client.publish(topic, payload, _AT_LEAST_ONCE, retain)

    async def close(self) -> None:
        if self.up:
            await self.answers()  # All that was published before has then arrived.
        self._closed = True
        self._client.disconnect()
        self._client.loop_stop()

    async def _within_timeout(self, done: Callable[[], bool]) -> bool:
        deadline = self._loop.time() + self._settings.timeout
        while not done() and self._loop.time() < deadline:
            await asyncio.sleep(_LOOK)
        return done()

    def _on_loop(self, callback: Callable[..., None]) -> Callable[..., None]:
        def unless_closed(*arguments: Any) -> None:
            if not self._closed:
                callback(*arguments)

        def hand_over(client: Client, user_data: object, *arguments: Any) -> None:
            with contextlib.suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(unless_closed, *arguments)

        return hand_over

    def _connected(self, flags: object, reason: Any, properties: object) -> None:
        self._why = f"refuses the bench ({reason})" if reason.is_failure else "does not answer"
        if not reason.is_failure:
            self._client.subscribe(self._topics, _AT_LEAST_ONCE)

    def _subscribed(self, request: int, reasons: list[Any], properties: object) -> None:
        if any(reason.is_failure for reason in reasons):
            self._why = f"does not let the bench subscribe to {self._topics}"
        else:
            self._granted.add(request)
            self._set(up=True)

    def _message(self, message: MQTTMessage) -> None:
        self._received(message.topic, bytes(message.payload), message.retain)

    def _set(self, *, up: bool) -> None:
        if up != self.up:
            self.up = up
            self._changed(up)


def _password(settings: RbcSettings) -> str | None:
    name = settings.password_variable
    if name and name not in os.environ:
        raise RigError(f"the rig takes the broker's password from {name}, which is not set.")
    return os.environ[name] if name else None
