"""This module runs the reviewed fires again with a change, and says what gets better and worse.

Each fire is run twice from its clips: as things are, and with the change. The kept log is no
baseline, since it may have had other words, another release, or a dispatcher's help.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any

from parassist.incident import events as e
from parassist.incident.evidence import Doubt
from parassist.incident.reports import Report
from parassist.inputs import InputError
from parassist.journal import Entry
from parassist.live.listening.clips import Clips
from parassist.offline.replay import Cue, replay
from parassist.radio.files import Recording
from parassist.radio.transmission import Transmission
from parassist.review import claims
from parassist.review.claims import NOT_HEARD, SURE, Claim
from parassist.review.counting import ROLLS, SCORED, digest_of
from parassist.review.reviews import Review, Reviews
from parassist.saying import wording
from parassist.speech.models.catalogue import not_installed_message
from parassist.trial.configuration import Cache, Configuration, TrialRecogniser
from parassist.trial.store import Trial
from parassist.understanding.hearing.recogniser import EngineChoice

Result = dict[str, Any]
Key = tuple[float, int]  # When a transmission began, and its place among those that began then.

NONE_REVIEWED = "No fire has been reviewed yet, so there is nothing to try the change on."
TOTALS = {
    **{
        key: f"Rolls: {ROLLS[key].lower().replace('no-par', 'No-PAR')}"
        for key in SCORED
        if key != "rolls_false"
    },
    "questions": "Questions",
    "no_pars": "No-PARs",
    "maydays": "Maydays",
    "possible_alarms": "Possible alarms",
    "missed_alarms": "Missed alarms",
}
_TROUBLE = ("missed_alarms", "no_pars", "maydays", "possible_alarms")

_HEARD = ("not heard", "unsure", "sure")


@dataclass(frozen=True)
class _Run:
    """A run is what one configuration made of one fire."""

    counts: Counter[str]
    heard: dict[Key, dict[Claim, int]]  # The claims of each transmission.


def compare(
    reviews: Reviews,
    now: Configuration,
    proposed: Configuration,
    show: Callable[[str, float], object],
    get_ready: Callable[[EngineChoice], object] = bool,
) -> Result:
    """Run each reviewed fire with both configurations, and return the differences.

    `get_ready` may download the models, and is called only if there is sound to hear.
    """
    fires = [each for each in reviews.gather().reviews if each.marked]
    if not fires:
        raise InputError(NONE_REVIEWED)
    for choice in (now.choice, proposed.choice) if any(x.digest.has_sound for x in fires) else ():
        get_ready(choice)
        if choice.missing:
            raise InputError(not_installed_message(choice.missing[0]))
    runs: list[dict[str, _Run]] = [{}, {}]
    left_out, cache_of = dict[str, str](), cache(partial(_cache, reviews))

    def on(fire: Review, done: int, share: float) -> None:
        show(f"Hearing {fire.summary.name}", (done + share) / len(fires) / 2)

    for side, configuration in enumerate((now, proposed)):
        with closing(TrialRecogniser(configuration)) as recogniser:
            for done, fire in enumerate(fires, start=side * len(fires)):
                id, progress = fire.summary.id, partial(on, fire, done)
                recogniser.cache = cache_of(fire.summary.trial)
                try:
                    runs[side][id] = _run(reviews, fire, configuration, recogniser, progress)
                except InputError as error:
                    left_out[id] = f"{fire.summary.name} is left out. {error}"
    fires = [each for each in fires if each.summary.id not in left_out]
    if not fires:
        raise InputError(" ".join([*left_out.values()][:3]))
    changes = [
        x for fire in fires for x in _changes(reviews, fire, *(r[fire.summary.id] for r in runs))
    ]
    totals = [sum((run[x.summary.id].counts for x in fires), Counter[str]()) for run in runs]
    verdicts = Counter(change["verdict"] for change in changes)
    summary = (
        f"In {wording.plural(len(fires), 'reviewed fire')}: {verdicts['better']} better,"
        f" {verdicts['worse']} worse, and {verdicts['not reviewed']} changed but not reviewed."
    )
    for key in (each for each in _TROUBLE if totals[1][each] > totals[0][each]):
        summary += f" {TOTALS[key]} rise from {totals[0][key]} to {totals[1][key]}."
    return {
        "summary": summary,
        "fires": len(fires),
        **{
            verdict.replace(" ", "_"): verdicts[verdict]
            for verdict in ("better", "worse", "not reviewed")
        },
        "false_pars": sum(change["is_false_par"] for change in changes),
        "totals": [
            {"key": key, "name": name, "before": totals[0][key], "after": totals[1][key]}
            for key, name in TOTALS.items()
        ],
        "changes": sorted(changes, key=lambda x: (not x["is_false_par"], x["verdict"] != "worse")),
        "left_out": [*left_out.values()],
    }


def _cache(reviews: Reviews, trial: str | None) -> Cache:
    """Return a trial's cache. A real incident's is kept only in memory."""
    with suppress(InputError, OSError):
        return Cache(Trial(reviews.journal.database.folder, trial or "").cache)
    return Cache()


def _run(
    reviews: Reviews,
    fire: Review,
    configuration: Configuration,
    recogniser: TrialRecogniser,
    on: Callable[[float], None],
) -> _Run:
    """Run a fire's transmissions as a trial would. What people entered at the time is not done."""
    first, *events = (entry.event for entry in reviews.journal.load(fire.summary.id))
    assert isinstance(first, e.IncidentStarted)
    start = replace(first, policy=configuration.policy, listen_only=True, trial="comparison")
    said = [event for event in events if isinstance(event, e.Transmission)]

    def cues() -> Iterator[Cue]:
        for number, each in enumerate(said):
            on(number / len(said))
            yield _cue(each, Clips(reviews.journal.database.folder))
        yield Cue(events[-1].at, "/end because the recording ends", fire.summary.name)

    log = [*replay(start, cues(), recogniser, bool)]
    entries = [Entry(fire.summary.id, number, 0.0, event) for number, event in enumerate(log)]
    counts, heard, keys = digest_of(entries).total, _claims_by_key(log), _keys(said)
    alarms = (x for x in fire.labels if x.is_true and x.claim.meaning in claims.ALARMS)
    counts["missed_alarms"] = sum(
        x.claim not in heard.get(keys[x.transmission], {}) for x in alarms
    )
    return _Run(counts, heard)


def _cue(said: e.Transmission, clips: Clips) -> Cue:
    """Return a logged transmission as a cue: its clip, or else its typed words."""
    where = f"Transmission {said.number}"
    if not said.clip:
        return Cue(said.spoken_at, said.text.lstrip("/") or "/wait", where)
    try:
        sound = Recording(clips.path(said.clip)).transmissions(said.spoken_at)[0]
    except InputError as error:
        raise InputError("Its clips are no longer kept.") from error
    doubts = {report.reason: report.doubt for report in said.reports}
    flaw, is_pressed = doubts.get(Doubt.LOST_SOUND), Doubt.BUTTON in doubts
    facts = said.channel, said.radio_id, flaw, is_pressed
    return Cue(said.at, Transmission(sound.samples, said.spoken_at, *facts), where)


def _claims_by_key(log: Sequence[e.Event]) -> dict[Key, dict[Claim, int]]:
    keys, reports = _keys(log), defaultdict[Key, list[Report]](list)
    for event in log:
        if isinstance(event, e.Transmission):
            reports[keys[event.number]] += event.reports
        elif isinstance(event, e.HeardAgain):
            reports[keys[event.transmission]] += event.reports
    return {key: claims.certainties(each) for key, each in reports.items()}


def _keys(log: Iterable[e.Event]) -> dict[int, Key]:
    """Return the key of each transmission, by its number."""
    keys, seen = dict[int, Key](), Counter[float]()
    for said in (event for event in log if isinstance(event, e.Transmission)):
        seen[at := round(said.spoken_at, 2)] += 1
        keys[said.number] = at, seen[at]
    return keys


def _changes(reviews: Reviews, fire: Review, before: _Run, after: _Run) -> Iterator[Result]:
    """Yield each claim that the two runs heard differently, and whether that is for the better."""
    log = [entry.event for entry in reviews.journal.load(fire.summary.id)]
    keys, labels = _keys(log), fire.labels
    for said in (event for event in log if isinstance(event, e.Transmission)):
        old, new = (run.heard.get(keys[said.number], {}) for run in (before, after))
        own = [label for label in labels if label.transmission == said.number]
        for claim in (each for each in {**old, **new} if old.get(each) != new.get(each)):
            was, now = old.get(claim, NOT_HEARD), new.get(claim, NOT_HEARD)
            is_true = any(x.claim == claim and x.is_true for x in own)
            is_false = not is_true and any(claims.rules_out(x.claim, x.is_true, claim) for x in own)
            verdict = "better" if is_true == (now > was) else "worse"
            yield {
                "verdict": verdict if is_true or is_false else "not reviewed",
                "is_false_par": claim.meaning == "par" and is_false and now == SURE,
                "fire": fire.summary.id,
                "name": fire.summary.name,
                "at": said.at,
                "words": said.text,
                "text": f"{claim} was {_HEARD[was]}, and is now {_HEARD[now]}",
            }
