"""These routes receive recorded calls, by the protocols of Rdio Scanner and OpenMHz."""

import asyncio
import hmac
from collections.abc import Callable, Mapping

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import PlainTextResponse
from starlette.datastructures import UploadFile
from starlette.exceptions import HTTPException

from parassist.console.dependencies import TheAssistant
from parassist.inputs import InputError, decode
from parassist.live.assistant import Assistant
from parassist.live.incidents.jobs import NotLeading
from parassist.radio import call_forms
from parassist.radio.trunked import Call

OFF = "Call upload is off. Make an upload key under Settings, or give --upload-key."
WRONG_KEY = "its key is not this server's upload key."
MAX_RECORD_BYTES = 2_000_000

_Reader = Callable[[Mapping[str, str], bool], Call]

router = APIRouter(prefix="/api")


@router.post("/call-upload", response_class=PlainTextResponse)
async def call_upload(request: Request, assistant: TheAssistant) -> PlainTextResponse:
    """Upload a recorded call by the Rdio Scanner protocol, as trunk-recorder and SDRTrunk do.

    It is authorised by the upload key, and not by an API token.
    """
    return await _receive(request, assistant, call_forms.read_upload)


@router.post("/trunk-recorder-call-upload", response_class=PlainTextResponse)
async def record_upload(request: Request, assistant: TheAssistant) -> PlainTextResponse:
    """Upload a call as `audio`, with trunk-recorder's JSON record of it as `meta`.

    It is authorised by the upload key, as `key`.
    """
    return await _receive(request, assistant, call_forms.read_record_upload)


@router.post("/openmhz/{system}/upload", response_class=PlainTextResponse)
async def openmhz_upload(
    system: str, request: Request, assistant: TheAssistant
) -> PlainTextResponse:
    """Upload a call as trunk-recorder's OpenMHz uploader does, with its emergency flag.

    It is authorised by the upload key, as `api_key`.
    """
    return await _receive(request, assistant, call_forms.read_openmhz_upload, system=system)


async def _receive(
    request: Request, assistant: Assistant, read: _Reader, **given: str
) -> PlainTextResponse:
    """Answer an upload, and tell the dispatcher if it is refused. `given` adds to its fields."""
    sender = request.client.host if request.client else "a sender"
    if not assistant.settings.upload_key:
        assistant.uploads.note_refusal(sender, None, OFF)
        return PlainTextResponse(OFF, 404)
    try:
        fields, audio = await _read_form(request)
    except HTTPException as error:
        assistant.uploads.note_refusal(sender, None, error.detail)
        raise
    status, words, problem = await _import_call(assistant, read, fields | given, audio)
    system = call_forms.origin_of(fields | given).system
    if problem:
        assistant.uploads.note_refusal(sender, system, problem)
    elif status != 503:
        assistant.uploads.note_success(sender, system)
    return PlainTextResponse(words, status)


async def _read_form(request: Request) -> tuple[dict[str, str], bytes]:
    """Return an upload's fields and its audio. A record that came as a file becomes a field."""
    async with request.form(max_files=2, max_fields=60) as form:
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        if isinstance(record := form.get("meta"), UploadFile):
            try:
                fields["meta"] = decode(await record.read(MAX_RECORD_BYTES), "The record")[0]
            except InputError as error:
                raise HTTPException(417, str(error)) from error
        file = form.get("audio") or form.get("call")
        return fields, await file.read() if isinstance(file, UploadFile) else b""


async def _import_call(
    assistant: Assistant, read: _Reader, fields: dict[str, str], audio: bytes
) -> tuple[int, str, str | None]:
    """Check an upload's key, and hand its call over to be heard.

    Return the reply's HTTP status, its text, and any problem to show to the dispatcher.
    """
    offered, key = (
        text.encode(errors="replace")
        for text in (
            fields.get("key") or fields.get("api_key", ""),
            assistant.settings.upload_key or "",
        )
    )
    wrong_key = None if hmac.compare_digest(offered, key) else WRONG_KEY
    # SDRTrunk tests its link by sending no call. The test passes even with a wrong key.
    is_test = not (audio or any(map(fields.get, ("talkgroup", "talkgroup_num", "meta"))))
    try:
        if is_test:  # While it fails, SDRTrunk keeps its calls. It never resends a refused one.
            assistant.runner.check_leading()
        call = await run_in_threadpool(read, fields, bool(audio))
        if wrong_key:
            system = call.origin.system or 0
            return (
                401,
                f"Invalid API key for system {system} talkgroup {call.talkgroup}.",
                wrong_key,
            )
        # A backlog waits here and not in the pool of threads, which the console needs.
        await asyncio.wrap_future(await run_in_threadpool(assistant.uploads.take, call, audio))
    except NotLeading as error:
        return 503, str(error), None
    except InputError as error:
        return 417, str(error), wrong_key or (None if is_test else str(error))
    return 200, "Call imported successfully.", None
