"""Headless Chromium, driven over its DevTools pipe. It opens files, and has no network."""

import base64
import contextlib
import json
import os
import signal
import subprocess
import tempfile
import threading
from pathlib import Path

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--hide-scrollbars",
    "--disable-lcd-text",
    "--remote-debugging-pipe",
]
# Chromium takes its orders on descriptor 3, and answers on 4.
_PIPES = 'exec "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1'
_PATIENCE = 120


class Browser:
    def __init__(self, process):
        self._process = process
        self._unread = b""
        self._number = 0
        self._session = None
        self.events = []
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.call("Target.attachToTarget", targetId=target, flatten=True)[
            "sessionId"
        ]
        for domain in ("Page", "Runtime", "Network", "Log"):
            self.call(f"{domain}.enable")
        self.resize(1200, 900)

    def call(self, method, **params):
        self._number += 1
        message = {"id": self._number, "method": method, "params": params}
        if self._session:
            message["sessionId"] = self._session
        self._process.stdin.write(json.dumps(message).encode() + b"\0")
        self._process.stdin.flush()
        while (reply := self._receive()).get("id") != self._number:
            pass
        assert "error" not in reply, reply
        return reply["result"]

    def _receive(self):
        watchdog = threading.Timer(_PATIENCE, self._process.kill)
        watchdog.start()
        try:
            while b"\0" not in self._unread:
                data = self._process.stdout.read1(1 << 22)
                assert data, "Chromium has gone"
                self._unread += data
        finally:
            watchdog.cancel()
        text, _, self._unread = self._unread.partition(b"\0")
        message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def resize(self, width, height, scale=1):
        size = {"width": width, "height": height, "deviceScaleFactor": scale}
        self.call("Emulation.setDeviceMetricsOverride", **size, mobile=False)

    def open(self, path, fragment="", *, script=True):
        self.call("Emulation.setScriptExecutionDisabled", value=not script)
        for url in ("about:blank", Path(path).resolve().as_uri() + fragment):
            self.events.clear()
            self.call("Page.navigate", url=url)
            while not self._seen("Page.loadEventFired"):
                self._receive()

    def _seen(self, method):
        return [event["params"] for event in self.events if event["method"] == method]

    def ask(self, expression):
        reply = self.call(
            "Runtime.evaluate", expression=expression, awaitPromise=True, returnByValue=True
        )
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def wait_for(self, expression):
        """Raises if it has not come true in 20 s."""
        self.ask(f"""new Promise((done, fail) => {{
            setTimeout(() => fail(new Error("never came true")), 20000);
            const look = () => ({expression}) ? done() : setTimeout(look, 5);
            look();
        }})""")

    def text(self, selector):
        return self.ask(f"document.querySelector({json.dumps(selector)}).innerText")

    def click(self, selector):
        self.ask(f"document.querySelector({json.dumps(selector)}).click()")

    def enter(self, selector, value):
        self.ask(f"""{{
            const field = document.querySelector({json.dumps(selector)});
            field.value = {json.dumps(value)};
            field.dispatchEvent(new Event("input", {{bubbles: true}}));
        }}""")

    @property
    def errors(self):
        logged = [e["entry"] for e in self._seen("Log.entryAdded")]
        return self._seen("Runtime.exceptionThrown") + [e for e in logged if e["level"] == "error"]

    @property
    def requests(self):
        return [event["request"]["url"] for event in self._seen("Network.requestWillBeSent")]

    def picture(self, **options):
        return base64.b64decode(self.call("Page.captureScreenshot", **options)["data"])

    def pdf(self):
        return base64.b64decode(self.call("Page.printToPDF", preferCSSPageSize=True)["data"])


@contextlib.contextmanager
def chromium(program):
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = ["sh", "-c", _PIPES, "sh", program, *FLAGS, *as_root]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen(
            [*command, f"--user-data-dir={profile}"], **pipes, start_new_session=True
        ) as process:
            try:
                yield Browser(process)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
