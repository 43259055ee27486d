"""This module runs the web server in a thread, so that its failure cannot stop the PAR clock."""

import asyncio
import logging
import socket
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Self

import uvicorn

from parassist.console import certificate
from parassist.console.app import create_app
from parassist.console.feed import HEARTBEAT
from parassist.console.guard import is_loopback
from parassist.console.listener import Listener
from parassist.console.phones import Phones
from parassist.console.services import Services
from parassist.inputs import InputError
from parassist.live.assistant import Assistant
from parassist.radio.ports import own_addresses

MAX_SOCKET_MESSAGE = 1 << 18
PART = "web server"
LOOK_EVERY = 1.0

log = logging.getLogger(__name__)


def _url_host(host: str) -> str:
    """Return the host for a URL: IPv6 in brackets, and a wildcard as the machine's name."""
    if host in ("0.0.0.0", "::"):
        return socket.gethostname()
    return f"[{host}]" if ":" in host else host


class _Site:
    """A site is one web server on one address. It restarts itself if it fails.

    On any address but loopback, it requires accounts and uses HTTPS.
    """

    def __init__(
        self,
        services: Services,
        phones: Phones,
        host: str,
        port: int,
        cert: Path | None = None,
        key: Path | None = None,
    ) -> None:
        assistant = services.assistant
        self._is_local = is_loopback(host)
        self.app = create_app(services, phones, self._is_local)
        self.fingerprint: str | None = None
        if not self._is_local and not self.app.state.access.has_users:
            raise InputError(
                f"Serving on {host} needs accounts. Add one with `parassist user add NAME`."
            )
        if key and not cert:
            raise InputError("--key goes with --cert.")
        try:
            if not (self._is_local or cert):
                cert, key = certificate.ensure_self_signed(assistant.setup.data, host)
                self.fingerprint = certificate.fingerprint(cert)
            self._uvicorn = self._config(cert, key)
        except (OSError, UnicodeError) as error:
            raise InputError(
                f"Cannot use the certificate {cert or ''} and its key: {error}."
            ) from error
        self._socket, self._runner = Listener(host, port), assistant.runner
        self._where = host, self._socket.getsockname()[1]
        scheme = "https" if cert else "http"
        self.url = f"{scheme}://{_url_host(host)}:{self._where[1]}"
        self._server = uvicorn.Server(self._uvicorn)
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="web server", daemon=True)

    def _config(self, cert: Path | None, key: Path | None) -> uvicorn.Config:
        """Return uvicorn's configuration, loaded at once so that a bad certificate raises here."""
        config = uvicorn.Config(
            self.app,
            http="h11",  # httptools drops the body of SDRTrunk's uploads, which ask to upgrade.
            ws="websockets-sansio",
            ws_max_size=MAX_SOCKET_MESSAGE,
            ws_per_message_deflate=False,
            timeout_graceful_shutdown=2,
            proxy_headers=False,
            log_level="error",
            ssl_certfile=cert and str(cert),
            ssl_keyfile=key and str(key),
        )
        config.load()
        return config

    @property
    def network_addresses(self) -> list[str]:
        host, port = self._where
        if host not in ("0.0.0.0", "::"):
            return [] if self._is_local else [self.url]
        own = (x for x in own_addresses() if not (is_loopback(x) or x.startswith("169.254.")))
        return [*(f"https://{each}:{port}" for each in own), self.url]

    def __enter__(self) -> Self:
        self._thread.start()
        self._wait_until(lambda: self._server.started, 10)
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._server.should_exit = True
        self._thread.join(5)

    def _run(self) -> None:
        """Serve until told to stop. After a failure, raise a fault and start again."""
        while not self._stopping.is_set():
            try:
                if self._socket.fileno() < 0:
                    self._socket, self._server = (
                        Listener(*self._where),
                        uvicorn.Server(self._uvicorn),
                    )
                # Windows' default loop closes its listener for good if one client hangs up early.
                with self._socket, asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as loop:
                    loop.run(self._serve())
                problem = "It stopped listening."
            except Exception as error:
                log.exception("The web server failed")
                problem = f"It failed: {str(error).rstrip('.')}."
            if not self._stopping.is_set():
                self._runner.note_health(PART, f"{problem} It is being restarted.")
                self._stopping.wait(LOOK_EVERY)

    async def _serve(self) -> None:
        """Run uvicorn until it or its socket closes, and clear the fault once it is serving."""
        server = self._server
        serving = asyncio.create_task(server.serve([self._socket]))
        while not (await asyncio.wait([serving], timeout=LOOK_EVERY))[0]:
            if self._socket.fileno() < 0 or self._stopping.is_set():
                server.should_exit = True
            elif server.started and self._runner.health.get(PART):
                self._runner.note_health(PART, None)
        await serving

    def _wait_until(self, condition: Callable[[], object], limit: float) -> None:
        """Wait until `condition` holds, the server's thread ends, or `limit` seconds pass."""
        ends = time.monotonic() + limit
        while self._thread.is_alive() and not condition() and time.monotonic() < ends:
            time.sleep(0.05)


class Server(_Site):
    """This server runs the console at the given address, and on the network if the settings ask."""

    def __init__(
        self,
        assistant: Assistant,
        host: str,
        port: int,
        cert: Path | None = None,
        key: Path | None = None,
    ) -> None:
        services = self.services = Services(assistant)

        def second(host: str, port: int) -> _Site:
            return _Site(services, self.phones, host, port, cert, key)

        self.phones: Phones = Phones(assistant, self, second)
        services.changes.listeners.append(self.phones.follow_settings)
        super().__init__(services, self.phones, host, port, cert, key)
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self._stack.callback(self.phones.close)
        self._stack.enter_context(self.services)
        self.phones.open_if_wanted()
        return super().__enter__()

    def __exit__(self, *_: object) -> None:
        self._stack.close()
        super().__exit__()

    def wait(self) -> None:
        """Block for as long as the web server's thread runs, and raise if it ends."""
        self._wait_until(lambda: False, float("inf"))
        raise InputError("The web server has stopped.")

    def wait_for_a_console(self, limit: float) -> None:
        self._wait_until(lambda: self.app.state.feed.consoles, limit)

    def say_goodbye(self, words: str) -> None:
        """Tell open consoles that the server is stopping, so that they sound no lost-link alarm."""
        feed = self.app.state.feed
        feed.goodbye = words
        self._wait_until(lambda: not feed.consoles, HEARTBEAT * 3)
