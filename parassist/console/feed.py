"""This module pushes the live state of incidents to every console, over WebSockets.

Each change is rendered once, however many consoles are watching.
"""

import asyncio
import json
import shutil
from collections.abc import Sequence
from contextlib import suppress

from fastapi import APIRouter, WebSocket, WebSocketDisconnect

from parassist.console.access import Access
from parassist.console.dependencies import Reader, TheAccess
from parassist.console.services import Services
from parassist.console.views import View, entry_view, incident_view
from parassist.journal import Entry
from parassist.live.incidents.live_incident import LiveIncident, Update

HEARTBEAT = 0.5
MOST_UNSENT = 500  # A console this far behind is dropped, and starts afresh when it reconnects.
SIGNED_OUT = 4401  # A WebSocket close code, which `server.js` shares.

router = APIRouter(prefix="/console")


class Feed:
    """The feed sends changes to incidents, and a regular heartbeat, to each console's queue."""

    def __init__(self, services: Services) -> None:
        self._assistant, self._drills = services.assistant, services.drills
        self._runner = services.assistant.runner
        self._loop: asyncio.AbstractEventLoop | None = None
        self._unsent: dict[str, tuple[LiveIncident, list[Entry]]] = {}
        self._changed = asyncio.Event()
        self._free_megabytes: int | None = None
        self.consoles: set[asyncio.Queue[str]] = set()
        self.goodbye: str | None = None

    def _from_runner(self, updates: Sequence[Update]) -> None:
        """Pass updates from the runner's thread to the web server's event loop."""
        if self._loop and self.consoles:
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(self._collect, updates)

    def _collect(self, updates: Sequence[Update]) -> None:
        for update in updates:
            self._unsent.setdefault(update.live.id, (update.live, []))[1].extend(update.entries)
        self._changed.set()

    async def push_changes(self) -> None:
        """Listen to the runner, and broadcast each incident that changes, until cancelled."""
        self._loop, self._changed = asyncio.get_running_loop(), asyncio.Event()
        # The list is replaced, never changed, since the runner's thread may be reading it.
        self._runner.listeners = [*self._runner.listeners, self._from_runner]
        try:
            await self._push()
        finally:
            self._runner.listeners = [x for x in self._runner.listeners if x != self._from_runner]

    async def _push(self) -> None:
        while await self._changed.wait():
            self._changed.clear()
            while self._unsent:
                live, entries = self._unsent.pop(next(iter(self._unsent)))
                self._broadcast({"type": "incident", **self._incident_message(live, entries)})
                await asyncio.sleep(0)

    async def send_heartbeats(self) -> None:
        """Broadcast a heartbeat every `HEARTBEAT` seconds, until cancelled."""
        while True:
            with suppress(OSError):
                self._free_megabytes = shutil.disk_usage(self._assistant.setup.data).free // 10**6
            self._broadcast(self._heartbeat())
            await asyncio.sleep(HEARTBEAT)

    def _broadcast(self, message: View) -> None:
        text = json.dumps(message, separators=(",", ":"))
        for console in self.consoles:
            with suppress(asyncio.QueueFull):
                console.put_nowait(text)

    def _incident_message(self, live: LiveIncident, entries: Sequence[Entry]) -> View:
        """Return an incident's view with these log entries. The view is None once it has ended."""
        state = live.state
        view = incident_view(state, self._runner.elapsed(live)) if state.ended_at is None else None
        view = view and view | {"is_practice": live.is_exercise}
        return {"id": live.id, "view": view, "entries": [entry_view(entry) for entry in entries]}

    def _heartbeat(self) -> View:
        """Return a heartbeat message, with each incident's clock and the health of each part."""
        assistant, runner, lists = self._assistant, self._runner, self._assistant.riding_lists
        return {
            "type": "heartbeat",
            "leading": runner.leading,
            "stalled": runner.watch.stalled,
            "goodbye": self.goodbye,
            "clocks": {id: runner.elapsed(live) for id, live in runner.incidents.items()},
            "health": {
                "parts": runner.health,
                "levels": {
                    name: round(intake.level)
                    for name, intake in list(assistant.devices.intakes.items())
                },
                "channels": assistant.channels,
                "dispatch": runner.channels.dispatch,
                "transmitters": list(assistant.devices.transmitters),
                "listen_only": assistant.settings.listen_only
                or any(live.state.listen_only for live in runner.real.values()),
                "uploads": bool(assistant.settings.upload_key),
                "delay": round(assistant.recognition.delay, 1),
                "second": assistant.traffic.second.status,
                "download": assistant.recognition.downloads.status,
                "speaker": assistant.devices.has_speaker,
                "riding_list": lists.warning,
                "drill": self._drills.status,
                "free_megabytes": self._free_megabytes,
            },
        }

    def snapshot(self) -> View:
        """Return the first message for a new console: a heartbeat, with every open incident."""
        incidents = [
            self._incident_message(live, list(live.recent))
            for live in self._runner.incidents.values()
        ]
        return self._heartbeat() | {"type": "snapshot", "incidents": incidents}


@router.websocket("/live")
async def live_state(socket: WebSocket, access: TheAccess, caller: Reader) -> None:
    """Send a console a snapshot, and then every change and heartbeat, until it disconnects."""
    feed: Feed = socket.app.state.feed
    await socket.accept()
    waiting: asyncio.Queue[str] = asyncio.Queue(MOST_UNSENT)
    feed.consoles.add(waiting)
    waiting.put_nowait(json.dumps(feed.snapshot()))
    sending = asyncio.create_task(_send(socket, waiting, access))
    try:
        while (await socket.receive())["type"] != "websocket.disconnect":
            pass
    finally:
        feed.consoles.discard(waiting)
        sending.cancel()


async def _send(socket: WebSocket, waiting: asyncio.Queue[str], access: Access) -> None:
    """Send a console its queued messages. Close the socket if it is signed out or falls behind."""
    with suppress(WebSocketDisconnect, RuntimeError):
        while not waiting.full():
            text = await waiting.get()
            if access.caller(socket) is None:
                await socket.close(SIGNED_OUT)
                return
            await socket.send_text(text)
        await socket.close()
