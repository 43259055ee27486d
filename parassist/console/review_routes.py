"""These routes review a fire, score the assistant, and help a department to change its words."""

from dataclasses import asdict
from datetime import date
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from parassist.console.dependencies import Actor, Dispatcher, Reader, TheServices
from parassist.console.views import View, meanings_view
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.journal import Entry
from parassist.policy.files import validated
from parassist.review import scorecard as scoring
from parassist.review.claims import GRAVE, MEANINGS, OF_A_UNIT, Claim
from parassist.review.lessons import lessons_of
from parassist.review.reviews import READ_FOR, YES
from parassist.review.suggestions import DECLINED, Candidate
from parassist.station import words
from parassist.trial.comparison import NONE_REVIEWED
from parassist.understanding.reading.phrasebook.book import Sections

router = APIRouter()
pages = APIRouter(prefix="/console", include_in_schema=False)

MOST_EXAMPLES = 3


class Mark(BaseModel):
    """This request body gives a reviewer's mark."""

    key: str = Field(max_length=2000)
    value: str = Field(max_length=20)


class Missed(BaseModel):
    """This request body says what a transmission meant, that the assistant missed."""

    transmission: int
    meaning: str = Field(max_length=100)
    unit: str | None = Field(None, max_length=1000)


class Proposal(BaseModel):
    """This request body gives words or a policy that have not been saved."""

    words: Sections | None = None
    policy: dict[str, Any] | None = None


@pages.get("/reviews/{id}")
def review(id: str, services: TheServices, _: Reader) -> View:
    """Return a fire's items with their marks, what was added as missed, and every transmission."""
    found, entries = services.reviews.one(id), services.assistant.journal.load(id)
    units = (getattr(entry.event, "unit", None) for entry in entries)
    first = entries[0].event
    listed = (
        [unit.name for unit in first.roster.units] if isinstance(first, e.IncidentStarted) else []
    )
    return {
        "name": found.summary.name,
        "trial": found.summary.trial,
        "items": [asdict(item) | {"verdict": found.verdict(item)} for item in found.digest.items],
        "missed": [
            {"key": each.key, "transmission": each.transmission, "text": str(each.claim)}
            for each in found.missed
        ],
        "listened": {"key": found.listened_key, "is_set": found.was_listened_to},
        "transmissions": _transmissions(entries),
        "meanings": [[key, text, key in OF_A_UNIT] for key, text in MEANINGS.items()],
        "units": sorted({*listed, *filter(None, units)}),
    }


def _transmissions(entries: list[Entry]) -> list[View]:
    """Return each transmission, with the words of both listeners."""
    found: dict[int, View] = {}
    for event in (entry.event for entry in entries):
        if isinstance(event, e.Transmission):
            facts = {
                key: getattr(event, key) for key in ("number", "at", "spoken_at", "clip", "channel")
            }
            found[event.number] = facts | {
                "words": event.text,
                "meanings": meanings_view(event.reports),
            }
        elif isinstance(event, e.HeardAgain) and (first := found.get(event.transmission)):
            first |= {
                "again": event.text,
                "meanings": first["meanings"] + meanings_view(event.reports),
            }
    return [*found.values()]


@pages.post("/reviews/{id}/marks")
def mark(id: str, body: Mark, services: TheServices, caller: Actor) -> None:
    services.reviews.mark(id, body.key, body.value, caller.name)


@pages.post("/reviews/{id}/missed")
def add_missed(id: str, body: Missed, services: TheServices, caller: Actor) -> None:
    claim = Claim(body.meaning, body.unit)
    services.reviews.add_missed(id, body.transmission, claim, caller.name)


def _scope(
    incident: str | None = None,
    since: date | None = None,
    until: date | None = None,
    kind: Annotated[str | None, Query(description="trial, listen_only or live")] = None,
) -> scoring.Scope:
    return scoring.Scope(incident, since, until, kind)


TheScope = Annotated[scoring.Scope, Depends(_scope)]


@router.get("/api/scorecard")
def scorecard(
    scope: TheScope, services: TheServices, _: Reader, format: Literal["json", "pdf"] = "json"
) -> Response:
    """Score the assistant at one `incident`, or at the fires that began in a period."""
    card = scoring.scorecard_for(services.reviews, scope)
    if format == "json":
        return JSONResponse(card)
    from parassist.review.scorecard_pdf import render

    return Response(render(card), media_type="application/pdf")


@pages.get("/scorecard")
def scorecard_so_far(scope: TheScope, services: TheServices, _: Reader) -> View:
    """Return a scorecard soon, of as many of its fires as have been read."""
    return scoring.scorecard_for(services.reviews, scope, READ_FOR)


@pages.get("/suggestions")
def suggestions(services: TheServices, _: Dispatcher) -> View:
    """Return the words that corrections suggest. Finding them waits until no incident is open."""
    if services.assistant.runner.real:
        return {"suggestions": [], "is_done": False, "is_waiting": True}
    found = services.reviews.gather(seconds=READ_FOR)
    if found.unread:
        return {"suggestions": [], "is_done": False}
    lessons = [*lessons_of(services.assistant.journal, found.reviews)]
    every, is_done = services.suggestions.of(lessons, words.written(services.changes), READ_FOR)
    declined = services.reviews.marks.all()[DECLINED]
    views = [
        {
            **each.candidate._asdict(),
            "text": each.text,
            "refusal": each.refusal,
            "is_grave": each.mended[0].claim.meaning in GRAVE,
            "examples": [*dict.fromkeys(lesson.text for lesson in each.mended)][:MOST_EXAMPLES],
        }
        for each in every
        if ":".join(each.candidate) not in declined
    ]
    return {"suggestions": views, "is_done": is_done}


@pages.post("/suggestions/decline")
def decline(section: str, key: str, phrase: str, services: TheServices, caller: Dispatcher) -> None:
    candidate = Candidate(section, key, phrase)
    services.reviews.marks.set(DECLINED, ":".join(candidate), YES, caller.name)


@pages.post("/comparisons")
def compare(body: Proposal, services: TheServices, _: Dispatcher) -> View:
    """Begin to run the reviewed fires with a change that has not been saved."""
    now = proposed = services.configuration()
    if body.words is not None:
        words.checked_phrasebook(services.assistant, tidied := words.tidied(body.words))
        proposed = proposed.model_copy(update={"words": tidied})
    if body.policy is not None:
        proposed = proposed.model_copy(update={"policy": validated(body.policy, "The policy")})
    if not services.reviews.marks.all().keys() - {DECLINED}:
        raise InputError(NONE_REVIEWED)
    return {"id": services.background.compare(now, proposed)}


@pages.get("/comparisons/{id}")
def comparison(id: str, services: TheServices, _: Dispatcher) -> View:
    return services.background.comparison(id)


router.include_router(pages)
