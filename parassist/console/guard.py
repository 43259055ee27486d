"""This module screens every request by its Host and Origin, and by limits on size and rate."""

import asyncio
import ipaddress
import re
import time
from collections.abc import Callable
from urllib.parse import urlsplit

from fastapi import HTTPException
from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from parassist.inputs import MAX_FILE_BYTES
from parassist.trial import uploads

MAX_JSON_BYTES = 100_000
MAX_AUDIO_BYTES = 30_000_000
MAX_UPLOADS_AT_ONCE = 12
CALL_UPLOAD = re.compile(r"/api/((trunk-recorder-)?call-upload|openmhz/[^/]+/upload)")
MAX_CALL_BYTES = 250_000_000  # Two hours of WAV.
# SDRTrunk sends its whole backlog at once, and never resends a call that is refused.
MAX_CALLS_AT_ONCE, MAX_BYTES_OF_CALLS = 400, 600_000_000
MAX_SOCKETS = 200
REQUESTS_PER_SECOND, BURST = 200, 2000  # For each client address.
BODY_TIMEOUT = 20.0

_HEADERS = [
    (
        b"content-security-policy",
        (
            b"default-src 'self'; connect-src 'self' ws: wss:; frame-ancestors 'none'; base-uri"
            b" 'none'; form-action 'self'"
        ),
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-cache"),
]


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def _body_limit(path: str, headers: Headers) -> int:
    """Return the most bytes that the body of a request to this path may have."""
    if CALL_UPLOAD.fullmatch(path):
        return MAX_CALL_BYTES
    if path.endswith("/transmissions") and headers.get("content-type", "").startswith("audio/"):
        return MAX_AUDIO_BYTES
    if re.fullmatch("/console/trials/[^/]+/files", path):
        return uploads.MAX_BYTES
    return MAX_FILE_BYTES if path in ("/console/roster", "/console/trials") else MAX_JSON_BYTES


class Guard:
    """This middleware refuses cross-site and excessive requests, and adds security headers.

    It reports each call upload that it refuses to `refused_call`, so that the dispatcher is told.
    """

    def __init__(
        self, app: ASGIApp, on_loopback: bool, refused_call: Callable[[str, None, str], None]
    ) -> None:
        self._app, self._on_loopback, self._refused_call = app, on_loopback, refused_call
        self._calls: list[int] = []  # The size of each call upload in progress.
        # For each client address: how many requests it has left, and when that was counted.
        self._allowance: dict[str, tuple[float, float]] = {}
        self._sockets = self._uploads = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Refuse the request, or pass it on and count it against the limits while it runs."""
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        headers, is_socket = Headers(scope=scope), scope["type"] == "websocket"
        limit = _body_limit(scope["path"], headers)
        is_call = bool(CALL_UPLOAD.fullmatch(scope["path"])) and scope.get("method") == "POST"
        is_upload = limit > MAX_JSON_BYTES and scope.get("method") == "POST" and not is_call
        length = headers.get("content-length", "")
        # A call upload that declares no length gets the size limit of one transmission.
        call_bytes = int(length) if length.isdecimal() else MAX_AUDIO_BYTES
        if refusal := (
            self._from_another_site(scope, headers)
            or self._over_limit(scope, headers, limit, is_upload)
            or (self._too_many_calls(call_bytes) if is_call else None)
        ):
            status, message = refusal
            if is_call and "origin" not in headers:  # Web pages send an Origin; recorders don't.
                self._refused_call((scope.get("client") or ("a sender",))[0], None, message)
            await JSONResponse({"detail": message}, status)(scope, receive, send)
            return

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        self._sockets, self._uploads = self._sockets + is_socket, self._uploads + is_upload
        if is_call:
            self._calls.append(limit := call_bytes)
        try:
            await self._app(
                scope, receive if is_socket else _with_body_limit(receive, limit), send_guarded
            )
        finally:
            self._sockets, self._uploads = self._sockets - is_socket, self._uploads - is_upload
            if is_call:
                self._calls.remove(call_bytes)

    def _too_many_calls(self, size: int) -> tuple[int, str] | None:
        """Return a refusal if one more call upload of `size` bytes would exceed the limits."""
        if len(self._calls) < MAX_CALLS_AT_ONCE and sum(self._calls) + size <= MAX_BYTES_OF_CALLS:
            return None
        return 503, f"{len(self._calls)} calls are waiting to be heard already."

    def _from_another_site(self, scope: Scope, headers: Headers) -> tuple[int, str] | None:
        """Return a refusal, as a status and a message, if the Host or Origin is another site's.

        Any web page can send requests to this computer, or point its own DNS name at it.
        """
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        try:
            named = urlsplit(f"//{host}").hostname if "@" not in host else None
        except ValueError:
            named = None
        if self._on_loopback and not is_loopback(named):
            return 403, "This server answers only to localhost."
        scheme = "https" if scope["scheme"] in ("https", "wss") else "http"
        if origin is not None and origin.lower() != f"{scheme}://{host}":
            return 403, "Requests from other sites are refused."
        return None

    def _over_limit(
        self, scope: Scope, headers: Headers, limit: int, is_upload: bool
    ) -> tuple[int, str] | None:
        """Count the request toward its client's rate. Return a refusal if it breaks any limit."""
        client, now = (scope.get("client") or ("",))[0], time.monotonic()
        if len(self._allowance) > 10_000:
            self._allowance.clear()
        left, then = self._allowance.get(client, (BURST, now))
        left = min(BURST, left + (now - then) * REQUESTS_PER_SECOND)
        self._allowance[client] = max(0, left - 1), now
        length = headers.get("content-length", "")
        if left < 1:
            return 429, f"More than {REQUESTS_PER_SECOND} requests a second. Slow down."
        if length.isdecimal() and int(length) > limit:
            return 413, _too_large_message(limit)
        if scope["type"] == "websocket" and self._sockets >= MAX_SOCKETS:
            return 503, f"{MAX_SOCKETS} live connections are open already."
        if is_upload and self._uploads >= MAX_UPLOADS_AT_ONCE:
            return 503, f"{MAX_UPLOADS_AT_ONCE} uploads are being handled already. Try again."
        return None


def _too_large_message(limit: int) -> str:
    return f"The request is larger than {limit / 10**6:g} MB."


def _with_body_limit(receive: Receive, limit: int) -> Receive:
    """Wrap `receive` so that it raises if the body exceeds `limit` bytes or stops arriving.

    The headers cannot be relied on: a body need not declare its length, or ever finish.
    """
    received, is_complete = 0, False

    async def receive_limited() -> Message:
        nonlocal received, is_complete
        try:
            message = await asyncio.wait_for(receive(), None if is_complete else BODY_TIMEOUT)
        except TimeoutError:
            raise HTTPException(408, "The request's body did not arrive.") from None
        received, is_complete = (
            received + len(message.get("body", b"")),
            not message.get("more_body"),
        )
        if received > limit:
            raise HTTPException(413, _too_large_message(limit))
        return message

    return receive_limited
