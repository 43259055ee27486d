"""These routes are the public API. Other programs rely on everything under /api staying stable."""

import logging
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel, ConfigDict, Field, StrictInt

from parassist import exports
from parassist.commands import typed_commands
from parassist.console.dependencies import (
    Actor,
    ActorOrCad,
    Anyone,
    Reader,
    TheAssistant,
    require_saved,
)
from parassist.exports.history import stamp
from parassist.incident import actions as a
from parassist.incident.rules.channels import MOST_CHANNELS
from parassist.inputs import InputError, decode, tidy
from parassist.journal import verification
from parassist.journal.codec import log_line
from parassist.live.feeds import cad_pages, first_due
from parassist.live.feeds.cad import Paged
from parassist.live.incidents.live_incident import Receipt
from parassist.live.incidents.runner import IncidentRunner
from parassist.radio.files import Recording
from parassist.roster import Status

router = APIRouter(prefix="/api")

Name = Annotated[str, Field(min_length=1, max_length=200)]
Talkgroup = StrictInt | Annotated[str, Field(max_length=200)]  # A blank one is left out.
Talkgroups = Annotated[list[Talkgroup], Field(max_length=MOST_CHANNELS)]
Log = list[dict[str, Any]]


class NewIncident(BaseModel):
    """This request describes an incident to open."""

    name: Name
    units: Literal["all"] | list[Name] = Field("all", description="The units that are on scene.")
    talkgroup: Talkgroup | Talkgroups | None = Field(
        None, description="Its talkgroup or a channel's name, or a list of them."
    )
    outside_id: StrictInt | Name | None = Field(
        None, description="Your own ID for it. The same one again opens nothing, and answers 200."
    )


class NewUnit(BaseModel):
    """This request describes a unit to add to an incident."""

    model_config = ConfigDict(extra="forbid")

    unit: Name
    count: StrictInt = Field(0, description="Its head count, if it is not on the riding list.")
    status: Literal["dispatched", "staging", "working"] = "dispatched"


class Words(BaseModel):
    """This request carries one line of text."""

    text: str


def _events_body(*receipts: Receipt) -> dict[str, Log]:
    """Return a response body that lists the receipts' events. Raise if any is not on disk."""
    return {
        "events": [log_line(event) for each in receipts for event in require_saved(each).events]
    }


@router.get("/health")
async def health(assistant: TheAssistant) -> JSONResponse:
    """Report the server's health: 200 once ready; 503 while starting, standing by or stalled.

    `faults` names the parts that are broken.
    """
    status = _status(assistant.runner)
    body = {"status": status, "faults": assistant.runner.faults}
    return JSONResponse(body, 200 if status == "ready" else 503)


def _status(runner: IncidentRunner) -> str:
    if runner.watch.stalled:
        return "stalled"
    if not runner.leading:
        return "standby"
    return "ready" if "recogniser" in runner.health else "starting"


@router.get("/incidents")
def list_incidents(assistant: TheAssistant, caller: Anyone) -> Log:
    """List every incident in the journal, the newest first."""
    return [
        {"id": x.id, "name": x.name, "opened": stamp(x.opened), "ended": x.ended and stamp(x.ended)}
        | {"trial": bool(x.trial)}
        for x in assistant.journal.incidents()
    ]


@router.post("/incidents", status_code=201)
def open_incident(
    body: NewIncident, response: Response, assistant: TheAssistant, caller: ActorOrCad
) -> dict[str, str]:
    """Start an incident. With no talkgroup, it takes the first radio channel that is free."""
    listed = body.talkgroup if isinstance(body.talkgroup, list) else [body.talkgroup]
    channels = [str(each) for each in listed if each is not None and tidy(str(each))]
    units = None if body.units == "all" else body.units
    outside_id = None if body.outside_id is None else tidy(str(body.outside_id))
    open_it = partial(assistant.open, body.name, units, channels, caller.name, outside_id)
    if not outside_id:
        return {"id": require_saved(open_it()).incident}
    return {
        "id": str(_confirm_paged(assistant.dispatch.once(outside_id, open_it), response).incident)
    }


def _confirm_paged(paged: Paged, response: Response) -> Paged:
    """Check that a CAD request's changes are on disk, set the HTTP status, and return `paged`."""
    for receipt in paged.receipts:
        require_saved(receipt)
    response.status_code = 201 if paged.is_new else 200 if paged.incident else 202
    return paged


_PAGE_BODY = {
    "text/plain": {"schema": {"type": "string"}, "example": "ID: 26-1041\nCALL: FIRE"},
    "application/json": {
        "schema": {"type": ["object", "array"]},
        "example": {"xref_id": "26-1041", "type": "FIRE", "unit_codes": ["E4"]},
    },
}


@router.post("/dispatch", status_code=201, openapi_extra={"requestBody": {"content": _PAGE_BODY}})
async def dispatch(
    request: Request, response: Response, assistant: TheAssistant, caller: ActorOrCad
) -> dict[str, Any]:
    """Take a dispatch page, as text from a CAD system or as First Due's JSON.

    The status is 201 if the page opens an incident, 200 if its incident exists already, and 202 if
    it needs none. A list of dispatches is answered for each, under `dispatches`.
    """
    text = decode(await request.body(), "The page")[0]

    def take(page: cad_pages.Page) -> Paged:
        open_it = partial(assistant.open, page.name, [], [], caller.name, page.id)
        return assistant.dispatch.take(page, open_it, caller.name)

    def take_listed(dispatch: object) -> Paged:
        try:
            return take(first_due.read_dispatch(dispatch))
        except InputError as error:  # One bad dispatch must not lose the fires listed after it.
            return Paged(None, warning=str(error))

    def answer() -> dict[str, Any]:
        if not first_due.is_json(text):
            return _page_answer(_confirm_paged(take(cad_pages.read_page(text)), response))
        body = first_due.load(text)
        if not isinstance(body, list):
            return _page_answer(_confirm_paged(take(first_due.read_dispatch(body)), response))
        results = [take_listed(each) for each in body]
        answers = [_page_answer(_confirm_paged(each, response)) for each in results]
        foremost = max(results, key=lambda x: (x.is_new, bool(x.incident)), default=Paged(None))
        return _page_answer(_confirm_paged(foremost, response)) | {"dispatches": answers}

    return await run_in_threadpool(answer)


def _page_answer(paged: Paged) -> dict[str, Any]:
    """Return the response body for one page."""
    return {
        "id": paged.incident,
        "ended": paged.has_ended,
        "dispatched": paged.dispatched,
        "unknown": paged.unknown,
        "warning": paged.warning,
    }


@router.post("/incidents/{id}/units")
def add_unit(id: str, body: NewUnit, assistant: TheAssistant, caller: ActorOrCad) -> dict[str, Log]:
    """Add a unit to an incident."""
    action = a.AddUnit(tidy(body.unit), body.count, Status(body.status), by=caller.name)
    return _events_body(assistant.runner.do(id, action))


@router.post("/incidents/{id}/par")
def call_par(id: str, assistant: TheAssistant, caller: Actor) -> dict[str, Log]:
    """Call a PAR of everyone."""
    return _events_body(assistant.runner.do(id, a.CallPar(by=caller.name)))


@router.post("/incidents/{id}/commands")
def command(id: str, body: Words, assistant: TheAssistant, caller: Actor) -> dict[str, Log]:
    """Enter a line as if typed at the console: a /command, or what the radio would say."""
    return _events_body(assistant.enter(id, body.text, caller.name))


_TRANSMISSION_BODY = {
    "application/json": {"schema": Words.model_json_schema()},
    "audio/*": {"schema": {"type": "string", "format": "binary"}},
}


@router.post(
    "/incidents/{id}/transmissions", openapi_extra={"requestBody": {"content": _TRANSMISSION_BODY}}
)
async def transmit(
    id: str, request: Request, assistant: TheAssistant, caller: Actor, talkgroup: Name | None = None
) -> dict[str, Log]:
    """Submit radio traffic to an incident, as words or an audio file.

    It is treated as heard on `talkgroup`, or else on the incident's first channel. It is never
    taken as a command.
    """
    spoken_at, live = assistant.runner.clock.now(), assistant.runner.live(id)
    body, named = await request.body(), talkgroup and assistant.runner.channels.named(talkgroup)
    channel = named and typed_commands.channel_in_use(live.state, named)

    def take() -> list[Receipt]:
        if request.headers.get("content-type", "").startswith("audio/"):
            sounds = (replace(x, channel=channel) for x in Recording(body).transmissions(spoken_at))
            heard = [assistant.recognition.receive(sound, id, caller.name) for sound in sounds]
            return [receipt for each in heard for receipt in each.result()]
        text = Words.model_validate_json(body).text
        action = typed_commands.overheard(
            text, live.state, spoken_at - live.origin, assistant.book, caller.name, channel
        )
        return [assistant.runner.do(id, action)]

    return _events_body(*await run_in_threadpool(take))


@router.get("/incidents/{id}/log")
def log(id: str, assistant: TheAssistant, caller: Reader) -> JSONResponse:
    """List the incident's events, in order."""
    return JSONResponse([log_line(entry.event) for entry in assistant.runner.entries(id)])


@router.get("/incidents/{id}/report")
def report(
    id: str,
    assistant: TheAssistant,
    caller: Reader,
    kind: Annotated[str, Query(alias="format")] = "pdf",
) -> Response:
    """Export the incident's record, as pdf, csv or json."""
    entries = assistant.runner.entries(id)
    checked = verification.of_incident(assistant.journal, id, len(entries))
    content = exports.export(entries, kind, checked)
    if checked.faults:
        logging.getLogger(__name__).warning("%s %s", exports.verdict(checked), checked.faults[0])
    disposition = f'attachment; filename="{entries[0].incident}.{kind}"'
    return Response(
        content, media_type=exports.MEDIA_TYPES[kind], headers={"content-disposition": disposition}
    )
