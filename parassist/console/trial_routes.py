"""These routes upload a trial's recordings, show its progress, and correct or delete its fires."""

import time
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, Body, Query, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel, Field

from parassist.console.dependencies import Dispatcher, Reader, TheServices
from parassist.console.services import Services
from parassist.console.views import View
from parassist.exports.history import stamp
from parassist.incident import Refused
from parassist.inputs import InputError, tidy
from parassist.review.reviews import READ_FOR
from parassist.roster import RidingList, Roster, Unit
from parassist.roster.files import read_riding_list
from parassist.trial import corrections, uploads
from parassist.trial.store import Plan, Trial

router = APIRouter(prefix="/console/trials", include_in_schema=False)

Time = Annotated[float, Field(ge=0, lt=10**10)]


class Options(BaseModel):
    """These query parameters describe a new trial."""

    name: str = Field(max_length=200)
    riders: Literal["signs", "today", "file", "none"]  # Where the riding list comes from.
    file: str = Field("", max_length=300)  # The name of the riding list that is the body.
    all_on_scene: bool = False
    together: bool = False
    talkgroup: str = Field("", max_length=300)


class Edited(BaseModel):
    """This is one fire of a corrected split. `of` is the index of the fire that it came from."""

    of: int = Field(ge=0)
    name: str = Field(max_length=1000)
    start: Time
    end: Time
    channels: tuple[str, ...] = ()


def _trial(services: Services, id: str) -> Trial:
    return Trial(services.assistant.setup.data, id)


def _riding_list(services: Services, options: Options, data: bytes) -> RidingList:
    """Return the riding list that a new trial asks for."""
    lists = services.assistant.riding_lists
    if options.riders == "file":
        return read_riding_list(Path(tidy(options.file)[:100]), lists.now, lists.choices({}), data)
    if options.riders == "today":
        return RidingList(services.assistant.roster.units, services.assistant.roster.pool)
    signs = (
        Unit(unit.name, aliases=unit.aliases, radio_ids=unit.radio_ids)
        for unit in lists.latest().units
        if options.riders == "signs" and unit.name != unit.sector
    )
    return RidingList(tuple(signs))


@router.post("")
async def begin(
    request: Request, options: Annotated[Options, Query()], services: TheServices, _: Dispatcher
) -> View:
    """Make a trial that waits for its files. The body is that day's riding list, if any."""

    def make(data: bytes) -> View:
        listed = _riding_list(services, options, data)
        services.assistant.check_signs(Roster(listed.units))
        plan = Plan(
            name=tidy(options.name) or "Trial",
            created=time.time(),
            configuration=services.configuration(),
            riding_list=listed,
            units=None if options.all_on_scene and options.riders in ("today", "file") else [],
            talkgroup=options.talkgroup or None,
            together=options.together,
        )
        return {"id": uploads.begin(services.assistant.setup.data, plan).id}

    return await run_in_threadpool(make, await request.body())


@router.post("/{id}/files")
async def add_file(
    id: str,
    request: Request,
    name: Annotated[str, Query(max_length=2000)],
    services: TheServices,
    _: Dispatcher,
    written: Annotated[float | None, Query(ge=0, lt=10**11)] = None,
) -> None:
    """Keep the body as one of a trial's files. It is never all in memory."""
    if not (length := request.headers.get("content-length", "")).isdecimal():
        raise InputError("An upload must give its length.")
    with uploads.receiving(_trial(services, id), name, int(length), written) as file:
        async for chunk in request.stream():
            await run_in_threadpool(file.write, chunk)


@router.post("/{id}/start")
def start(
    id: str, left_out: Annotated[list[str], Body(embed=True)], services: TheServices, _: Dispatcher
) -> None:
    uploads.finish(_trial(services, id), left_out)


def _view(services: Services, trial: Trial) -> View:
    """Return what a list shows of a trial."""
    try:
        plan = trial.plan()
    except InputError as error:
        return {"id": trial.id, "name": trial.id, "stage": "damaged", "problem": str(error)}
    text, share = trial.progress
    return {
        "id": trial.id,
        "created": stamp(plan.created),
        **plan.model_dump(include={"name", "stage", "problem", "left_out", "warnings"}),
        "count": None if plan.fires is None else len(plan.fires),
        "text": services.background.why_waiting or text,
        "share": share,
    }


@router.get("")
def trials(services: TheServices, _: Reader) -> View:
    every = [_view(services, each) for each in Trial.all_in(services.assistant.setup.data)]
    newest_first = sorted(every, key=lambda each: each.get("created", ""), reverse=True)
    return {"trials": newest_first, "max_bytes": uploads.MAX_BYTES}


@router.get("/{id}")
def one(id: str, services: TheServices, _: Reader) -> View:
    """Return a trial with its fires, and how far each has been run and reviewed."""
    trial = _trial(services, id)
    view, plan = _view(services, trial), trial.plan()
    found = services.reviews.gather(seconds=READ_FOR, trial=id)
    reviews = {each.summary.id: each for each in found.reviews}
    sounds = trial.transmissions(plan) if plan.stage == "done" else []
    fires = []
    for fire in plan.fires or ():
        review = reviews.get(trial.incident_of(fire))
        items = review.digest.items if review else []
        fires.append(
            fire.model_dump(exclude={"scenario"})
            | {"id": review and review.summary.id, "is_typed": bool(fire.scenario)}
            | {"counts": review and review.digest.total, "items": len(items)}
            | {"unreviewed": sum(not review.verdict(x) for x in items) if review else 0}
        )
    channels = sorted({sound.channel for sound in sounds if sound.channel})
    more: View = {"fires": fires, "channels": channels, "unread": found.unread}
    more["in_no_fire"] = sum(not any(x.has(sound) for x in plan.fires or ()) for sound in sounds)
    return view | more | {"seen": trial.version_of(plan)}


@router.post("/{id}/fires")
def split_anew(
    id: str, fires: list[Edited], seen: str, services: TheServices, _: Dispatcher
) -> None:
    """Replace a trial's fires, unless they have changed since the page read them."""
    with services.background.holding(trial := _trial(services, id)):
        old = (plan := trial.plan()).fires or []
        if trial.version_of(plan) != seen or any(each.of >= len(old) for each in fires):
            raise Refused("Nothing was changed: these fires were changed elsewhere. Look again.")
        new = [old[each.of].model_copy(update=each.model_dump(exclude={"of"})) for each in fires]
        corrections.split_anew(trial, services.assistant.journal, new)


@router.post("/{id}/retry")
def retry(id: str, services: TheServices, _: Dispatcher) -> None:
    """Queue a trial that has stopped."""
    with services.background.holding(trial := _trial(services, id)), trial.locked():
        if (plan := trial.plan()).stage == "stopped":
            trial.save(plan.model_copy(update={"stage": "waiting", "problem": None}))


@router.post("/{id}/delete")
def delete(id: str, services: TheServices, _: Dispatcher) -> None:
    with services.background.holding(trial := _trial(services, id)):
        services.background.forget_comparison()
        corrections.delete(trial, services.assistant.journal)
