"""The routes that other programs rely on. Everything under /api is a promise."""

import hmac
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, PlainTextResponse, Response
from pydantic import BaseModel, ConfigDict, Field, StrictInt
from starlette.datastructures import UploadFile

from parassist import reports
from parassist.assistant import orders
from parassist.assistant.rig import Rig
from parassist.assistant.station import NotLeading, Receipt, Station
from parassist.console.context import Actor, ActorOrCad, Anyone, Reader, TheRig, saved
from parassist.incident import actions as a
from parassist.inputs import InputError, tidy
from parassist.journal.codec import log_line
from parassist.radio import calls
from parassist.radio.files import decode_audio
from parassist.radio.transmission import Transmission
from parassist.reports.record import stamp
from parassist.roster import Status

router = APIRouter(prefix="/api")

Name = Annotated[str, Field(min_length=1, max_length=200)]
Log = list[dict[str, Any]]


class NewIncident(BaseModel):
    name: Name
    units: Literal["all"] | list[Name] = Field("all", description="The units that are on scene.")
    talkgroup: StrictInt | Name | None = Field(
        None, description="Its talkgroup, or a channel's name."
    )


class NewUnit(BaseModel):
    model_config = ConfigDict(extra="forbid")

    unit: Name
    count: StrictInt = Field(0, description="Its head count, if it is not on the riding list.")
    status: Literal["dispatched", "staging", "working"] = "dispatched"


class Words(BaseModel):
    text: str


def _done(*receipts: Receipt) -> dict[str, Log]:
    return {"events": [log_line(event) for each in receipts for event in saved(each).events]}


@router.get("/health")
async def health(rig: TheRig) -> JSONResponse:
    """200 once ready; 503 while starting, standing by or stalled. `faults` names broken parts."""
    status = _status(rig.station)
    body = {"status": status, "faults": rig.station.faults}
    return JSONResponse(body, 200 if status == "ready" else 503)


def _status(station: Station) -> str:
    if station.watch.stalled:
        return "stalled"
    if not station.leading:
        return "standby"
    return "ready" if "recogniser" in station.health else "starting"


@router.get("/incidents")
def list_incidents(rig: TheRig, caller: Anyone) -> Log:
    """Every incident in the journal, the newest first."""
    return [
        {"id": x.id, "name": x.name, "opened": stamp(x.opened), "ended": x.ended and stamp(x.ended)}
        for x in rig.journal.incidents()
    ]


@router.post("/incidents", status_code=201)
def open_incident(body: NewIncident, rig: TheRig, caller: ActorOrCad) -> dict[str, str]:
    """Start an incident. With no talkgroup, it takes the first radio channel that is free."""
    channel = None if body.talkgroup is None else rig.settings.channel_of(tidy(str(body.talkgroup)))
    units = None if body.units == "all" else body.units
    return {"id": saved(rig.open(body.name, units, channel, caller.name)).incident}


@router.post("/incidents/{id}/units")
def add_unit(id: str, body: NewUnit, rig: TheRig, caller: ActorOrCad) -> dict[str, Log]:
    """Add a unit to an incident."""
    action = a.AddUnit(tidy(body.unit), body.count, Status(body.status), by=caller.name)
    return _done(rig.station.do(id, action))


@router.post("/incidents/{id}/par")
def call_par(id: str, rig: TheRig, caller: Actor) -> dict[str, Log]:
    """Call a PAR of everyone."""
    return _done(rig.station.do(id, a.CallPar(by=caller.name)))


@router.post("/incidents/{id}/commands")
def command(id: str, body: Words, rig: TheRig, caller: Actor) -> dict[str, Log]:
    """A line as typed at the console: a /command, or what the radio would say."""
    return _done(rig.enter(id, body.text, caller.name))


_TRANSMISSION_BODY = {
    "application/json": {"schema": Words.model_json_schema()},
    "audio/*": {"schema": {"type": "string", "format": "binary"}},
}


@router.post(
    "/incidents/{id}/transmissions", openapi_extra={"requestBody": {"content": _TRANSMISSION_BODY}}
)
async def transmit(id: str, request: Request, rig: TheRig, caller: Actor) -> dict[str, Log]:
    """Traffic on the open channel, as words or an audio file. It is never taken as a command."""
    spoken_at, live = rig.station.clock.now(), rig.station.live(id)
    body = await request.body()

    def take() -> list[Receipt]:
        if request.headers.get("content-type", "").startswith("audio/"):
            return rig.ear.receive(
                Transmission(decode_audio(body), spoken_at), id, caller.name
            ).result()
        text = Words.model_validate_json(body).text
        action = orders.overheard(text, live.state, spoken_at - live.origin, rig.book, caller.name)
        return [rig.station.do(id, action)]

    return _done(*await run_in_threadpool(take))


@router.get("/incidents/{id}/log")
def log(id: str, rig: TheRig, caller: Reader) -> JSONResponse:
    """The incident's events, in order."""
    return JSONResponse([log_line(entry.event) for entry in rig.station.entries(id)])


@router.get("/incidents/{id}/report")
def report(
    id: str, rig: TheRig, caller: Reader, kind: Annotated[str, Query(alias="format")] = "pdf"
) -> Response:
    """The incident's record, as pdf, csv or json."""
    entries = rig.station.entries(id)
    content = reports.report(entries, kind, rig.journal.seal(id, len(entries)))
    disposition = f'attachment; filename="{entries[0].incident}.{kind}"'
    return Response(
        content, media_type=reports.MEDIA_TYPES[kind], headers={"content-disposition": disposition}
    )


@router.post("/call-upload", response_class=PlainTextResponse)
async def call_upload(request: Request, rig: TheRig) -> PlainTextResponse:
    """The Rdio Scanner protocol, which trunk-recorder and SDRTrunk send. It has its own key."""
    if not rig.settings.upload_key:
        return PlainTextResponse("Call upload is off. Start the server with --upload-key.", 404)
    async with request.form(max_files=2, max_fields=60) as form:
        fields = {name: value for name, value in form.items() if isinstance(value, str)}
        file = form.get("audio")
        audio = await file.read() if isinstance(file, UploadFile) else b""
    status, words = await run_in_threadpool(_import_call, rig, fields, audio)
    return PlainTextResponse(words, status)


def _import_call(rig: Rig, fields: dict[str, str], audio: bytes) -> tuple[int, str]:
    try:
        call = calls.read_upload(fields, bool(audio))
        offered, key = (
            text.encode(errors="replace")
            for text in (fields.get("key", ""), rig.settings.upload_key or "")
        )
        if not hmac.compare_digest(offered, key):
            return 401, f"Invalid API key for system {call.system} talkgroup {call.talkgroup}."
        rig.uploads.take(call, audio)
    except NotLeading as error:
        return 503, str(error)
    except InputError as error:
        return 417, str(error)
    return 200, "Call imported successfully."
