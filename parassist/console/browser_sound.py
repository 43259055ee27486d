"""These WebSockets let a browser be the loudspeaker, the radio's microphone, or Command's headset.

Sound goes both ways as 16-bit mono PCM in binary frames. The server sends at 16 kHz, and the
browser at its own sample rate.
"""

import asyncio
import json
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Annotated, Any

from fastapi import APIRouter, Query, WebSocket
from fastapi.concurrency import run_in_threadpool

from parassist.console.access import Access
from parassist.console.dependencies import Actor, Reader, TheAccess, TheAssistant
from parassist.incident import actions as a
from parassist.live import headset
from parassist.live.assistant import Assistant
from parassist.live.incidents.channel_plan import BROWSER_CHANNEL
from parassist.live.speech_queue import SpeechQueue
from parassist.radio.receiver import Intake
from parassist.radio.transmission import RATE, Samples, from_pcm, to_pcm

MICROPHONE, COMMAND_PAGE = BROWSER_CHANNEL, "Command page"
DEAD_AFTER = 4.0  # Seconds with no audio, after which the link counts as lost.
ON_PURPOSE, TAKEN = 4000, 4409  # WebSocket close codes, which `sound.js` shares.

Rate = Annotated[int, Query(ge=8000, le=192000)]

router = APIRouter(prefix="/console")


class BrowserOutput:
    """This audio output plays speech by sending it to a browser over a WebSocket."""

    def __init__(self, socket: WebSocket) -> None:
        self._socket, self._loop = socket, asyncio.get_running_loop()

    def send(self, message: bytes | dict[str, Any]) -> None:
        """Send audio or a JSON message without waiting. Any thread may call this."""

        async def deliver() -> None:
            with suppress(Exception):  # The route that owns the socket sees it close.
                if isinstance(message, bytes):
                    await self._socket.send_bytes(message)
                else:
                    await self._socket.send_text(json.dumps(message))

        asyncio.run_coroutine_threadsafe(deliver(), self._loop)

    def check(self) -> None:
        """Do nothing, since the page detects a lost link by its own heartbeat."""

    def play(self, samples: Samples, interrupted: Callable[[], bool]) -> bool:
        """Send the samples and wait for as long as they last. Return False if interrupted."""
        self.send(to_pcm(samples))
        ends = time.monotonic() + len(samples) / RATE
        while time.monotonic() < ends:
            if interrupted():
                self.send({"type": "stop"})
                return False
            time.sleep(0.02)
        return True


@asynccontextmanager
async def _speech_queue_for(
    assistant: Assistant, output: BrowserOutput
) -> AsyncIterator[SpeechQueue]:
    """Run a speech queue that speaks through the browser, and sends it the text of what is said."""
    speech_queue = assistant.devices.speech_queue(None, output)
    speech_queue.on_speak = lambda text: output.send({"type": "said", "text": text})
    speech_queue.start()
    try:
        yield speech_queue
    finally:
        await run_in_threadpool(speech_queue.stop)


async def _receive_audio(socket: WebSocket, access: Access, intake: Intake, rate: int) -> bool:
    """Feed the browser's audio to `intake` until it stops. Return whether it closed on purpose."""
    try:
        while access.caller(socket):
            message = await asyncio.wait_for(socket.receive(), DEAD_AFTER)
            if message["type"] == "websocket.disconnect":
                return bool(message.get("code") == ON_PURPOSE)
            samples = from_pcm(message.get("bytes") or b"")
            await run_in_threadpool(intake.feed, samples, rate, time.monotonic())
    except TimeoutError:
        pass
    finally:
        intake.note_loss()
        await run_in_threadpool(intake.end_transmission)
    return False


@router.websocket("/speaker")
async def speaker(
    socket: WebSocket, assistant: TheAssistant, access: TheAccess, caller: Reader
) -> None:
    """Play announcements through this browser until it disconnects or is signed out."""
    await socket.accept()
    async with _speech_queue_for(assistant, BrowserOutput(socket)) as speech_queue:
        speech_queue.channel_is_busy = assistant.devices.radio_is_busy
        assistant.devices.loudspeakers.append(speech_queue)
        try:
            while access.caller(socket):
                with suppress(TimeoutError):
                    if (await asyncio.wait_for(socket.receive(), 1))[
                        "type"
                    ] == "websocket.disconnect":
                        return
        finally:
            assistant.devices.loudspeakers.remove(speech_queue)


@router.websocket("/microphone")
async def microphone(
    socket: WebSocket, rate: Rate, assistant: TheAssistant, access: TheAccess, caller: Actor
) -> None:
    """Take this browser's microphone as the radio's input. Only one browser may do so at a time.

    If the sound stops without a deliberate close, a fault is raised.
    """
    await socket.accept()
    if MICROPHONE in assistant.devices.intakes:
        await socket.close(TAKEN, "Another console is already the microphone.")
        return
    assistant.devices.intakes[MICROPHONE] = intake = assistant.devices.intake(
        MICROPHONE, assistant.recognition.receive
    )
    assistant.runner.note_health(MICROPHONE, None)
    on_purpose = False
    try:
        on_purpose = await _receive_audio(socket, access, intake, rate)
    finally:
        del assistant.devices.intakes[MICROPHONE]
        if not on_purpose:
            assistant.runner.note_health(
                MICROPHONE, "The browser stopped sending the radio's sound."
            )


@router.websocket("/incidents/{id}/headset")
async def command_headset(
    socket: WebSocket,
    id: str,
    rate: Rate,
    assistant: TheAssistant,
    access: TheAccess,
    caller: Actor,
) -> None:
    """Use this browser as Command's headset for one incident.

    If the link drops and the incident has no other headset, a fault is raised.
    """
    await socket.accept()
    output, part, on_purpose = BrowserOutput(socket), COMMAND_PAGE, False
    async with _speech_queue_for(assistant, output) as speech_queue:
        worn = assistant.devices.headset(
            speech_queue, lambda: assistant.runner.incidents.get(id), caller.name
        )
        worn.on_heard = lambda text: output.send({"type": "heard", "text": text})
        assistant.devices.headsets.append(worn)
        assistant.runner.post(id, a.NoteHealth(part, None))
        try:
            on_purpose = await _receive_audio(
                socket, access, assistant.devices.intake(None, worn.receive, headset.PAUSE), rate
            )
        finally:
            assistant.devices.headsets.remove(worn)
            worn.close()
            still_worn = any(
                other.incident() is worn.incident() for other in assistant.devices.headsets
            )
            if not (on_purpose or still_worn):
                assistant.runner.post(id, a.NoteHealth(part, "Command's phone has lost its link."))
