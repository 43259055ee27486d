"""These routes serve parassist's own pages: signing in, actions on incidents, logs and clips.

They ship with those pages and may change at any time, unlike the routes under /api.
"""

import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from functools import cache
from itertools import islice
from typing import Annotated, Any

from fastapi import APIRouter, Body, Query, Request
from fastapi.responses import FileResponse, Response
from pydantic import BaseModel, Field, TypeAdapter

from parassist.commands import typed_commands
from parassist.console import as_seen, repeats
from parassist.console.access import COOKIE
from parassist.console.api import Words
from parassist.console.browser_sound import COMMAND_PAGE
from parassist.console.dependencies import (
    Actor,
    Reader,
    TheAccess,
    TheAssistant,
    TheServices,
    require_saved,
)
from parassist.console.once import RUN, mark_no_store
from parassist.console.views import View, entry_view
from parassist.exports import search
from parassist.exports.history import stamp
from parassist.exports.verdicts import labelled_files
from parassist.incident import Incident
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.reports import Kind, Report
from parassist.inputs import InputError, tidy
from parassist.journal import Entry
from parassist.live.incidents import merging
from parassist.live.incidents.opening import opening
from parassist.policy import Benchmark

router = APIRouter(prefix="/console", include_in_schema=False)

MAX_FIELD = 300
MAX_DEPTH = 4
MOST_FOUND = 100
COOKIE_DAYS = 30  # The cookie outlasts the sign-in, so that the server decides when that ends.

# A page may not ask for these actions by name.
_MACHINE_ONLY = (
    a.Tick,
    a.Together,
    a.Resume,
    a.NoteClockStep,
    a.NoteNotSaid,
    a.NoteElsewhere,
    a.NoteRidingList,
    a.NoteAiring,
    a.NotePatch,
    a.PassOnCall,
    a.Merge,
    a.EndAsMerged,
    a.Hear,
    a.HearAgain,
    a.NoteHealth,
    a.Correct,
)
_ACTIONS = {kind.__name__: kind for kind in a.Action.__subclasses__() if kind not in _MACHINE_ONLY}


class Credentials(BaseModel):
    """This request body gives an account's name and password."""

    name: str = Field(max_length=200)
    password: str = Field(max_length=1000)


class Passwords(BaseModel):
    """This request body gives the caller's password, and the one to replace it."""

    old: str = Field(max_length=1000)
    new: str = Field(max_length=1000)


@router.post("/sign-in")
def sign_in(body: Credentials, request: Request, response: Response, access: TheAccess) -> None:
    set_cookie(request, response, access.sign_in(tidy(body.name), body.password, _host(request)))
    mark_no_store(response)


@router.post("/password")
def change_own_password(
    body: Passwords, request: Request, response: Response, access: TheAccess, caller: Reader
) -> None:
    """Change the caller's password, and sign that account out everywhere but on this page."""
    token = access.change_password(caller, body.old, body.new, _host(request))
    set_cookie(request, response, token)
    mark_no_store(response)


def _host(request: Request) -> str:
    return request.client.host if request.client else ""


def set_cookie(request: Request, response: Response, token: str) -> None:
    is_https = request.url.scheme == "https"
    response.set_cookie(
        COOKIE, token, COOKIE_DAYS * 86400, secure=is_https, httponly=True, samesite="strict"
    )


@router.post("/sign-out")
def sign_out(request: Request, response: Response, access: TheAccess) -> None:
    access.sign_out(request)
    response.delete_cookie(COOKIE)


@router.get("/session")
async def session(services: TheServices, caller: Reader) -> View:
    """Return what a page needs at its start: who is signed in, the benchmarks and the commands."""
    return {
        **vars(caller),
        "run": RUN,
        "is_new": services.is_new,
        "wake_word": services.assistant.settings.headset.wake_word,
        "benchmarks": [{"name": name.value, "hazard": name.is_hazard} for name in Benchmark],
        "commands": {
            group: [[x.usage, x.help] for x in listed]
            for group, listed in typed_commands.GROUPS.items()
        },
    }


@cache
def _adapter(name: str) -> TypeAdapter[a.Action]:
    """Return the validator that builds the named action from JSON fields."""
    return TypeAdapter(_ACTIONS[name])


def _tidied(value: Any, depth: int = 0) -> Any:
    """Return a JSON value with its strings tidied, and empty ones as None. Refuse huge values."""
    if depth > MAX_DEPTH:
        raise InputError(f"A field is nested more than {MAX_DEPTH} deep.")
    if isinstance(value, str) and len(value) > MAX_FIELD:
        raise InputError(f"A field is longer than {MAX_FIELD} characters.")
    if isinstance(value, list) and len(value) > MAX_FIELD:
        raise InputError(f"A list has more than {MAX_FIELD} items.")
    if isinstance(value, dict):
        return {key: _tidied(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list):
        return [_tidied(item, depth + 1) for item in value]
    if isinstance(value, int | float) and not abs(value) < 10**6:
        raise InputError(f"{value} is out of range.")
    return tidy(value) or None if isinstance(value, str) else value


@router.post("/incidents/{id}/actions/{name}")
def act(
    id: str,
    name: str,
    fields: Annotated[dict[str, Any] | list[dict[str, Any]], Body()],
    assistant: TheAssistant,
    caller: Actor,
    seen: int | None = None,
    is_more: bool = False,
) -> View | None:
    """Perform the named action on an incident. A list of `fields` applies it to several units.

    `seen` is the number of the last entry that the page had, so that a stale click can be refused.
    A report that may repeat an earlier one is not entered unless `is_more`. That one is returned.
    """
    if name not in _ACTIONS:
        raise InputError(f"There is no action {name!r}.")
    tidied, read = _tidied(fields), _adapter(name).validate_python
    asked = a.Together(tuple(map(read, tidied))) if isinstance(tidied, list) else read(tidied)
    action, live = replace(asked, by=caller.name), assistant.runner.live(id)
    earlier: repeats.Earlier | None = None

    def intent(state: Incident, now: float) -> a.Action:
        nonlocal earlier
        if seen is None:
            return action
        checked = as_seen.checked(action, seen, live.recent, state)
        earlier = repeats.find(checked, seen, is_more, live.recent, state, now)
        return a.Tick() if earlier else checked

    require_saved(assistant.runner.do(id, intent))
    return asdict(earlier) if earlier else None


@router.post("/incidents/{id}/commands")
def command(id: str, body: Words, seen: int, assistant: TheAssistant, caller: Actor) -> list[str]:
    """Act on a typed line unless it is stale, as `act` does. Return the kinds of its events."""
    live = assistant.runner.live(id)
    now = assistant.runner.elapsed(live)
    action = typed_commands.interpret(body.text, live.state, now, assistant.book, caller.name)
    receipt = assistant.runner.do(
        id, lambda state, _: as_seen.checked(action, seen, live.recent, state)
    )
    return [event.event for event in require_saved(receipt).events]


@router.post("/incidents/{id}/sign-off")
def sign_off_command_page(id: str, assistant: TheAssistant, caller: Actor) -> None:
    """Record that Command has put the phone away, so that its lost link is no longer a fault."""
    require_saved(assistant.runner.do(id, a.NoteHealth(COMMAND_PAGE, None, by=caller.name)))


@router.post("/incidents/{id}/merge")
def merge(
    id: str, into: Annotated[str, Body(embed=True)], assistant: TheAssistant, caller: Actor
) -> None:
    """Merge an incident that stray trouble opened into the fire that it belongs to."""
    require_saved(merging.merge(assistant.runner, id, into, caller.name))


@router.post("/mayday")
def mayday_with_no_incident(assistant: TheAssistant, caller: Actor) -> dict[str, str]:
    """Open a new incident with no units on scene, raise a mayday in it, and return its ID."""
    incident = assistant.runner.open(
        replace(opening("Mayday", assistant.policy, assistant.roster, []), by=caller.name)
    ).incident
    require_saved(assistant.runner.do(incident, a.EnterReport(Report(Kind.MAYDAY), by=caller.name)))
    return {"id": incident}


@router.get("/incidents/{id}/entries")
def entries(id: str, assistant: TheAssistant, caller: Reader) -> View:
    return log_view(assistant.runner.entries(id))


def log_view(every: Sequence[Entry]) -> View:
    """Return the entries as log lines, with `zero`: the time when the elapsed clock read 0:00."""
    zeros = (x.event.at - x.event.elapsed for x in every[::-1] if isinstance(x.event, e.ClockSet))
    return {"zero": next(zeros, 0), "entries": [entry_view(entry) for entry in every]}


@router.get("/incidents")
def past_incidents(
    assistant: TheAssistant, caller: Reader, words: Annotated[str, Query(max_length=200)] = ""
) -> list[View]:
    """Search the journal's incidents for `words`, and return at most `MOST_FOUND` of them."""
    return [
        {"id": x.id, "name": x.name, "opened": stamp(x.opened), "ended": x.ended, "line": line}
        | {"is_trial": bool(x.trial), "listen_only": x.listen_only}
        for x, line in islice(search.incidents(assistant.journal, tidy(words)), MOST_FOUND)
    ]


@router.get("/clips/{incident}/{name}")
def clip(incident: str, name: str, assistant: TheAssistant, caller: Reader) -> FileResponse:
    return FileResponse(assistant.clips.path(f"{incident}/{name}"), media_type="audio/flac")


@router.get("/incidents/{id}/verdicts.zip")
def verdicts(id: str, assistant: TheAssistant, caller: Reader) -> Response:
    """Return a zip file of the clips that a person gave a verdict on, with their labels."""
    return zipped(labelled_files(assistant.runner.entries(id), assistant.clips.folder))


def zipped(files: Iterable[tuple[str, bytes]]) -> Response:
    """Return a response that holds a zip file of these names and contents."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as opened:
        for name, content in files:
            opened.writestr(name, content)
    return Response(archive.getvalue(), media_type="application/zip")
