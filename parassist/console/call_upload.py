"""This route receives calls from trunk-recorder and SDRTrunk, by the Rdio Scanner protocol."""

import asyncio
import hmac

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import PlainTextResponse
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from parassist.console.dependencies import TheAssistant
from parassist.inputs import InputError
from parassist.live.assistant import Assistant
from parassist.live.incidents.jobs import NotLeading
from parassist.radio import trunked

OFF = "Call upload is off. Make an upload key under Settings, or give --upload-key."
WRONG_KEY = "its key is not this server's upload key."

router = APIRouter(prefix="/api")


@router.post("/call-upload", response_class=PlainTextResponse)
async def call_upload(request: Request, assistant: TheAssistant) -> PlainTextResponse:
    """Upload a recorded call by the Rdio Scanner protocol, as trunk-recorder and SDRTrunk do.

    It is authorised by the upload key, and not by an API token.
    """
    sender = request.client.host if request.client else "a sender"
    if not assistant.settings.upload_key:
        assistant.uploads.note_refusal(sender, None, OFF)
        return PlainTextResponse(OFF, 404)
    try:
        async with request.form(max_files=2, max_fields=60) as form:
            fields = {name: value for name, value in form.items() if isinstance(value, str)}
            file = form.get("audio")
            audio = await file.read() if isinstance(file, UploadFile) else b""
    except HTTPException as error:
        assistant.uploads.note_refusal(sender, None, error.detail)
        raise
    status, words, problem = await _import_call(assistant, fields, audio)
    system = trunked.system_of(fields)
    if problem:
        assistant.uploads.note_refusal(sender, system, problem)
    elif status != 503:
        assistant.uploads.note_success(sender, system)
    return PlainTextResponse(words, status)


async def _import_call(
    assistant: Assistant, fields: dict[str, str], audio: bytes
) -> tuple[int, str, str | None]:
    """Check an upload's key, and hand its call over to be heard.

    Return the reply's HTTP status, its text, and any problem to show to the dispatcher.
    """
    offered, key = (
        text.encode(errors="replace")
        for text in (fields.get("key", ""), assistant.settings.upload_key or "")
    )
    wrong_key = None if hmac.compare_digest(offered, key) else WRONG_KEY
    try:
        call = await run_in_threadpool(trunked.read_upload, fields, bool(audio))
        if wrong_key:
            words = f"Invalid API key for system {call.system} talkgroup {call.talkgroup}."
            return 401, words, wrong_key
        # A backlog waits here and not in the pool of threads, which the console needs.
        await asyncio.wrap_future(await run_in_threadpool(assistant.uploads.take, call, audio))
    except NotLeading as error:
        return 503, str(error), None
    except InputError as error:
        # SDRTrunk tests its link by sending no call. The test passes even with a wrong key.
        is_test = not (audio or fields.get("talkgroup"))
        return 417, str(error), wrong_key or (None if is_test else str(error))
    return 200, "Call imported successfully.", None
