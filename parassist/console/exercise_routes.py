"""These routes run radio drills and practice fires.

A dispatcher controls them, and anyone who is signed in may watch.
"""

from contextlib import suppress
from dataclasses import asdict

from fastapi import APIRouter
from fastapi.responses import FileResponse, Response
from pydantic import BaseModel, Field

from parassist.console.dependencies import Dispatcher, Reader, TheServices
from parassist.console.page_routes import zipped
from parassist.console.views import View, meanings_view
from parassist.exercises import practice
from parassist.exercises.drill.progress import Drill, Take
from parassist.exercises.drill.result import outcome, result_of
from parassist.exports.history import stamp
from parassist.incident import events as e
from parassist.inputs import InputError

router = APIRouter(prefix="/console", include_in_schema=False)

MOST_LISTED = 50


class NewDrill(BaseModel):
    """This request body starts a radio drill on a channel."""

    channel: str = Field(max_length=200)
    announce: bool = False  # Whether to say on the air that the drill begins and ends.


class ScriptLine(BaseModel):
    """This request body gives a line of a drill's script, counting from 0."""

    line: int


def _summary(drill: Drill) -> View:
    facts = {"id": drill.id, "channel": drill.channel, "by": drill.by}
    return facts | {"started": stamp(drill.started), "result": asdict(result_of(drill))}


def _take_view(drill: Drill, take: Take) -> View:
    meanings = meanings_view(take.reports)
    return {"clip": f"{drill.id}/{take.clip}", "heard": take.heard, "meanings": meanings}


@router.get("/drills")
def drills(services: TheServices, caller: Reader) -> View:
    """List the latest drills, and the channels that can transmit."""
    past = []
    for id in services.drills.folders.ids()[:MOST_LISTED]:
        with suppress(InputError):  # A damaged drill is left out. Opening it shows the error.
            past.append(_summary(services.drills.look_at(id)[0]))
    return {"past": past, "transmitters": list(services.assistant.devices.transmitters)}


@router.post("/drills")
def start_drill(body: NewDrill, services: TheServices, caller: Dispatcher) -> View:
    return {"id": services.drills.start(body.channel, caller.name, body.announce)}


@router.get("/drills/{id}")
def drill(id: str, services: TheServices, caller: Reader) -> View:
    """Return one drill: its script, what was heard for each line, and its result so far."""
    status = services.drills.status
    found, why_over = services.drills.look_at(id)
    is_running = bool(status and status["id"] == id)
    lines: list[View] = [
        {"sort": x.sort, "words": x.words, "question": x.question} for x in found.lines
    ]
    for index, take in found.takes.items():
        lines[index] |= _take_view(found, take) | {"outcome": outcome(found.lines[index], take)}
    return _summary(found) | {
        "is_running": is_running,
        "held": status["held"] if status and is_running else None,
        "went_unannounced": is_running and services.drills.went_unannounced,
        "why_over": why_over,
        "next": found.next,
        "lines": lines,
        "asides": [_take_view(found, take) for take in found.asides],
    }


@router.post("/drills/{id}/line")
def go_to_line(id: str, body: ScriptLine, services: TheServices, caller: Dispatcher) -> None:
    """Move a running drill to another line, to skip ahead or to say a line again."""
    services.drills.go_to(id, body.line)


@router.post("/drills/{id}/resume")
def resume_drill(id: str, services: TheServices, caller: Dispatcher) -> None:
    services.drills.resume(id)


@router.post("/drills/{id}/finish")
def finish_drill(id: str, services: TheServices, caller: Dispatcher) -> None:
    services.drills.finish(id)


@router.get("/drills/{id}/clips.zip")
def drill_folder(id: str, services: TheServices, caller: Reader) -> Response:
    """Return a drill's labelled clips as a zip file."""
    return zipped(services.drills.folders.files(id))


@router.get("/clips/drill-{rest}/{name}")
def drill_clip(rest: str, name: str, services: TheServices, caller: Reader) -> FileResponse:
    return FileResponse(
        services.drills.folders.clip(f"drill-{rest}", name), media_type="audio/flac"
    )


@router.get(f"/clips/{practice.CLIPS}/{{name}}")
def practice_clip(name: str, caller: Reader) -> FileResponse:
    return FileResponse(practice.clip(name), media_type="audio/flac")


@router.get("/practice")
def last_practice(services: TheServices, caller: Reader) -> View:
    """Return how quickly each alarm of the latest practice was answered, or {} if none was run."""
    if not (live := services.practices.last):
        return {}
    events = [entry.event for entry in live.recent.copy()]
    return {
        "id": live.id,
        "ended": next((x.reason or "" for x in events if isinstance(x, e.IncidentEnded)), None),
        "responses": [asdict(each) for each in practice.responses(events)],
    }


@router.post("/practice")
def start_practice(services: TheServices, caller: Dispatcher) -> View:
    return {"id": services.practices.start(caller.name)}


@router.post("/practice/end")
def end_practice(services: TheServices, caller: Dispatcher) -> None:
    services.practices.end("it was stopped")
