"""This module assembles the FastAPI application from the routes, pages and middleware."""

import asyncio
import mimetypes
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import FastAPI, Request
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from pydantic import ValidationError
from starlette.requests import ClientDisconnect

from parassist import __version__
from parassist.console import (
    account_routes,
    api,
    browser_sound,
    call_upload,
    ending_routes,
    exercise_routes,
    feed,
    page_routes,
    playback_routes,
    review_routes,
    rider_routes,
    roster_routes,
    settings_routes,
    trial_routes,
)
from parassist.console.access import REFRESH_EVERY, Access
from parassist.console.dependencies import NotSaved
from parassist.console.guard import Guard
from parassist.console.once import Once
from parassist.console.phones import Phones
from parassist.console.services import Services
from parassist.exports.trends import Trends
from parassist.incident import Refused
from parassist.inputs import InputError, tidy
from parassist.journal import JournalError
from parassist.journal.entries import NoSuchIncident
from parassist.live.incidents.jobs import NotLeading, Stalled

STATIC = Path(__file__).with_name("static")

_PAGES = {
    "/": "console.html",
    "/command": "command.html",
    "/command-worker.js": "js/command_worker.js",  # From /static, it could not serve /command.
    "/docs": "api.html",
}
_ROUTES = (
    *(api, call_upload, feed, browser_sound, ending_routes, trial_routes, review_routes),
    exercise_routes,  # Before `page_routes`, whose route for clips would match its clips too.
    *(page_routes, playback_routes, rider_routes, roster_routes, settings_routes, account_routes),
)
_STATUSES: dict[type, int] = {
    NoSuchIncident: 404,
    Refused: 409,
    NotLeading: 503,
    Stalled: 503,
    JournalError: 503,
}


def create_app(services: Services, phones: Phones, on_loopback: bool) -> FastAPI:
    """Build the application for one address. `on_loopback` says that the address is local only."""
    assistant = services.assistant
    app = FastAPI(
        title="parassist",
        version=__version__,
        description="Once accounts exist, send `Authorization: Bearer TOKEN` with each request.",
        docs_url=None,  # FastAPI's own pages load their scripts from the internet.
        redoc_url=None,
        lifespan=_lifespan,
    )
    app.state.assistant, app.state.feed = assistant, feed.Feed(services)
    app.state.services, app.state.phones = services, phones
    app.state.trends = Trends(assistant.journal)
    app.state.access = Access(assistant.runner, on_loopback)
    for part in _ROUTES:
        app.include_router(part.router)
    for path, page in _PAGES.items():
        app.get(path, include_in_schema=False)(_page_route(page))
    mimetypes.add_type("text/javascript", ".js")  # The Windows registry may say otherwise.
    mimetypes.add_type("application/manifest+json", ".webmanifest")
    app.mount("/static", StaticFiles(directory=STATIC))
    for kind in (InputError, NotSaved, ValidationError, RequestValidationError, ClientDisconnect):
        app.add_exception_handler(kind, _error_response)
    app.add_middleware(Once)
    app.add_middleware(Guard, on_loopback=on_loopback, refused_call=assistant.uploads.note_refusal)
    return app


def _page_route(name: str) -> Callable[[], FileResponse]:
    return lambda: FileResponse(STATIC / name)


async def _error_response(request: Request, error: Exception) -> JSONResponse:
    """Turn an exception into a JSON error response whose `detail` a person can read."""
    if isinstance(error, NotSaved):
        return JSONResponse({"detail": error.detail, "id": error.incident}, error.status_code)
    if isinstance(error, ValidationError | RequestValidationError):
        first = error.errors()[0]
        if first["type"] == "json_invalid":
            why = first["ctx"]["error"]
            return JSONResponse({"detail": tidy(f"The body is not valid JSON: {why}.")}, 422)
        where = ".".join(str(part) for part in first["loc"] if part != "body") or "The body"
        return JSONResponse({"detail": tidy(f"{where}: {first['msg']}.")}, 422)
    return JSONResponse({"detail": tidy(str(error))}, _STATUSES.get(type(error), 422))


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    """Run the live feed, its heartbeat and the refresh of accounts for as long as the app runs."""

    async def refresh_access() -> None:
        while True:
            await asyncio.sleep(REFRESH_EVERY)
            await run_in_threadpool(app.state.access.refresh)

    jobs = (app.state.feed.push_changes(), app.state.feed.send_heartbeats(), refresh_access())
    tasks = [asyncio.create_task(job) for job in jobs]
    yield
    for task in tasks:
        task.cancel()
