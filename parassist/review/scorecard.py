"""This module adds fires up into a scorecard, with intervals and with what is not yet reviewed.

The result is one document. The page, the PDF and the command line all show its own sentences.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from parassist.exports.history import local, stamp
from parassist.inputs import InputError
from parassist.journal.entries import Summary
from parassist.review import intervals
from parassist.review.claims import ALARMS
from parassist.review.counting import LOGGED, ROLLS, SCORED
from parassist.review.items import Item
from parassist.review.reviews import WRONG, Gathered, Review, Reviews
from parassist.saying.wording import listed, plural

Card = dict[str, Any]

KINDS = {"trial": "Trials", "listen_only": "Listening only", "live": "In service"}
NO_CHANNEL = "(no channel)"
METHOD = (
    "Each range is an exact 95% interval. It takes the cases as independent, and those of one fire"
    " are not, so the truth may lie further out. Errors are those that a reviewer marked."
)

_ITEMS = {"par": "counted PAR", "alarm": "alarm", "question": "question", "move": "move"}
_COUNTS = (
    *("incidents", "fires", "fires_reviewed", "listened_to", *LOGGED.values(), "rolls"),
    *(*ROLLS, "crews_heard", "crews_not_heard", "touches"),
    *("missed_alarms", "missed_pars", "missed_other", "no_pars_awaiting_question"),
    *(f"{kind}s_{verdict}" for kind in _ITEMS for verdict in ("right", "wrong", "unreviewed")),
)


class Measure(NamedTuple):
    """A measure is one figure of the scorecard: a count, out of the sum of other counts."""

    title: str
    counted: str
    of: tuple[str, ...]
    noun: str  # What it is out of.
    is_share: bool  # Otherwise it is a rate, which may be more than one.


MEASURES = {
    "false_pars": Measure(
        "False PARs", "pars_wrong", ("pars_right", "pars_wrong"), "reviewed PAR", True
    ),
    "missed_alarms": Measure(
        "Missed alarms", "missed_alarms", ("missed_alarms", "alarms_right"), "real alarm", True
    ),
    "false_alarms": Measure(
        "False alarms for each fire", "alarms_wrong", ("fires_reviewed",), "reviewed fire", False
    ),
    "rolls_unaided": Measure(
        "Rolls finished unaided", "rolls_unaided", ("rolls",), "scored roll", True
    ),
    "crews_heard": Measure(
        "Crews heard to answer",
        "crews_heard",
        ("crews_heard", "crews_not_heard"),
        "awaited answer",
        True,
    ),
    "questions": Measure("Questions for each roll", "questions", ("rolls",), "scored roll", False),
    "touches": Measure(
        "Dispatcher's touches for each fire", "touches", ("attended",), "attended fire", False
    ),
    "wrong_moves": Measure(
        "Wrong moves off the roll",
        "moves_wrong",
        ("moves_right", "moves_wrong"),
        "reviewed move",
        True,
    ),
}


class Scope(NamedTuple):
    """A scope is one incident, or else the fires of one of the `KINDS` that began on some days."""

    incident: str | None = None
    since: date | None = None
    until: date | None = None
    kind: str | None = None


def scorecard_for(reviews: Reviews, scope: Scope, seconds: float = math.inf) -> Card:
    """Return the scorecard of a scope. Fires that are not read within `seconds` are left out."""
    incident, since, until, kind = scope
    if incident and (since or until or kind):
        raise InputError("Give an incident or a period, and not both.")
    if incident:
        review = reviews.one(incident)
        return scorecard(Gathered([review], []), f"{review.summary.name}, {_day(review.summary)}")
    if kind not in (None, *KINDS):
        raise InputError(f"The kind {kind!r} is not one of {', '.join(KINDS)}.")
    if any(not 1971 <= day.year < 3000 for day in (since, until) if day):
        raise InputError("A period must be within the years 1971 to 2999.")
    if since and until and since > until:
        raise InputError("The period ends before it begins.")
    ends = _midnight(since) if since else 0, _midnight(until + timedelta(1)) if until else math.inf
    found = reviews.gather(*ends, seconds)
    chosen = [each for each in found.reviews if kind in (None, kind_of(each.summary))]
    title = KINDS[kind] if kind else "All fires"
    title += f" from {since}" * bool(since) + f" to {until}" * bool(until)
    repeated = found.repeated * (kind in (None, "trial"))
    adrift = found.adrift * (kind in (None, "trial"))
    return scorecard(found._replace(reviews=chosen, repeated=repeated, adrift=adrift), title)


def scorecard(found: Gathered, title: str) -> Card:
    """Return the scorecard of these fires: in all, by channel, by month, by kind and one by one."""
    counted = [(review, _by_channel(review)) for review in found.reviews]
    whole = {x.summary.id: sum(each.values(), _of_the_fire(x)) for x, each in counted}
    channels: dict[str, Counter[str]] = defaultdict(Counter)
    for review, each in counted:
        for channel, counts in each.items():
            channels[channel or NO_CHANNEL] += counts + _of_the_fire(review)

    def grouped(name_of: Callable[[Summary], str]) -> list[Card]:
        groups: dict[str, Counter[str]] = defaultdict(Counter)
        for review in found.reviews:
            groups[name_of(review.summary)] += whole[review.summary.id]
        return _rows(groups)

    total = sum(whole.values(), Counter[str]())
    return {
        "title": title,
        "summary": f"{plural(total['fires'], 'fire')}, with {logged(total)}.",
        **_scores(total),
        "notes": [*_notes(total, found)],
        "method": METHOD,
        "unread": found.unread,
        "rolls": [{"name": words, "count": total[key]} for key, words in ROLLS.items()],
        "by_channel": _rows(channels),
        "by_month": grouped(lambda summary: _day(summary)[:7]),
        "by_kind": grouped(lambda summary: KINDS[kind_of(summary)]),
        "fires": [
            {"id": x.id, "name": x.name, "opened": stamp(x.opened), "kind": kind_of(x)}
            | _scores(whole[x.id])
            for x in (review.summary for review in found.reviews)
        ],
    }


def kind_of(summary: Summary) -> str:
    return "trial" if summary.trial else "listen_only" if summary.listen_only else "live"


def _midnight(day: date) -> float:
    return datetime.combine(day, datetime.min.time()).timestamp()


def _day(summary: Summary) -> str:
    return f"{local(summary.opened):%Y-%m-%d}"


def _of_the_fire(review: Review) -> Counter[str]:
    """Return what a fire itself adds to the counts.

    Traffic with no fire in it adds its false alarms and no fire, so that it flatters no rate.
    """
    is_a_fire = review.digest.is_a_fire
    return Counter(
        incidents=1,
        fires=+is_a_fire,
        fires_reviewed=+(is_a_fire and review.marked > 0),
        listened_to=+review.was_listened_to,
        unheard_rolls=sum(review.digest.total[x] for x in SCORED) * review.summary.listen_only,
        attended=+(is_a_fire and not review.summary.trial),
    )


def _by_channel(review: Review) -> dict[str | None, Counter[str]]:
    """Return a fire's counts for each channel, from its log and its marks."""
    found = defaultdict(
        Counter[str], {k: +each for k, each in review.digest.counts.items() if +each}
    )
    verdicts = [(item, review.verdict(item) or "unreviewed") for item in review.digest.items]
    # A No-PAR is false once if any of its units is wrong, and real once if any is right.
    for channel, name, _ in {_counted_as(item, verdict) for item, verdict in verdicts}:
        found[channel][name] += 1
    wrong = {item.key for item, verdict in verdicts if verdict == WRONG}
    for channel, ending, keys in review.digest.finished:
        found[channel].update({ending: -1, "rolls_false": 1} if keys & wrong else {})
    for each in review.missed:
        what = (
            "alarms"
            if each.claim.meaning in ALARMS
            else "pars"
            if each.claim.meaning == "par"
            else "other"
        )
        found[each.channel][f"missed_{what}"] += 1
    for counts in found.values():
        counts["rolls"] = sum(counts[key] for key in SCORED)
    return found


def _counted_as(item: Item, verdict: str) -> tuple[str | None, str, object]:
    """Return the channel and the count that an item adds to, and what it is counted once with."""
    is_apart = item.awaits_question and verdict == WRONG
    name = "no_pars_awaiting_question" if is_apart else f"{item.kind}s_{verdict}"
    return item.channel, name, (item.alarm, item.at) if item.alarm else item.key


def _rows(groups: dict[str, Counter[str]]) -> list[Card]:
    return [{"name": name, **_scores(counts)} for name, counts in sorted(groups.items())]


def _scores(counts: Counter[str]) -> Card:
    return {
        "counts": {key: counts[key] for key in _COUNTS},
        "unreviewed": sum(counts[f"{kind}s_unreviewed"] for kind in _ITEMS),
        "figures": {key: _figure(measure, counts) for key, measure in MEASURES.items()},
    }


def _figure(measure: Measure, counts: Counter[str]) -> Card:
    """Return a measure's count and its interval, as numbers and in words."""
    count, total = counts[measure.counted], sum(counts[key] for key in measure.of)
    figure = {"title": measure.title, "count": count, "of": total, "low": None, "high": None}
    if not total:
        value = f"{count} in all" if count else "Not known"
        return figure | {"value": value, "range": "", "text": f"There is no {measure.noun} yet."}
    low, high = (intervals.of_share if measure.is_share else intervals.of_rate)(count, total)
    if measure.is_share:
        value, span = (
            f"{count} of {total}",
            f"{_percent(low, math.floor)} to {_percent(high, math.ceil)}",
        )
    else:
        value, span = (
            f"{count / total:.1f}",
            f"{math.floor(low * 10) / 10} to {math.ceil(high * 10) / 10}",
        )
    text = f"{count} in {plural(total, measure.noun)}. The true figure is likely {span}."
    return figure | {
        "low": round(low, 5),
        "high": round(high, 5),
        "value": value,
        "range": span,
        "text": text,
    }


def _percent(share: float, outward: Callable[[float], int]) -> str:
    """Return an end of an interval as a percentage, rounded so as never to narrow the interval."""
    steps = 10 if share < 0.1 else 1
    return f"{outward(round(share * 100 * steps, 6)) / steps:g}%"


def logged(counts: Counter[str]) -> str:
    """Return the counts of the log in words."""
    nouns = (
        "transmission",
        "roll call",
        "complete PAR",
        "No-PAR",
        "mayday",
        "possible alarm",
        "question",
    )
    return listed([plural(counts[key], x) for key, x in zip(LOGGED.values(), nouns, strict=True)])


def _notes(counts: Counter[str], found: Gathered) -> Iterable[str]:
    """Yield what a reader must know before trusting the figures, the gravest first."""
    if found.adrift:
        yield (
            f"Left out: {plural(found.adrift, 'error')} that a reviewer marked. A trial's split was"
            " changed, and that traffic is in no fire now, or is being heard again."
        )
    if waiting := [plural(n, x) for k, x in _ITEMS.items() if (n := counts[f"{k}s_unreviewed"])]:
        yield f"Not yet reviewed: {listed(waiting)}. Any of them may be an error."
    if not (counts["pars_wrong"] or found.adrift) and (reviewed := counts["pars_right"]):
        one_in = int(1 / intervals.of_share(0, reviewed)[1])
        chance = f"as many as 1 in {one_in}" if one_in > 1 else "most"
        yield f"No false PAR in {reviewed} is not proof: {chance} could still be false."
    if unheard := counts["incidents"] - counts["listened_to"]:
        yield (
            f"Nobody has listened to {plural(unheard, 'recording')} from start to end."
            " An alarm that was missed there is not counted."
        )
    others = {"PAR": counts["missed_pars"], "move or benchmark": counts["missed_other"]}
    if missed := [f"{what}, {plural(count, 'time')}" for what, count in others.items() if count]:
        yield f"Reviewers also found that it missed a {', and a '.join(missed)}."
    if apart := counts["no_pars_awaiting_question"]:
        yield (
            f"Not counted as false alarms: {plural(apart, 'No-PAR')} that an answer to a question"
            " could have prevented. No crew could hear the question."
        )
    if rolls := counts["unheard_rolls"]:
        yield (
            f"In {plural(rolls, 'roll')}, no crew could hear its questions or its calls by name. On"
            " the air, more would finish. The crews that it heard to answer are the better guide."
        )
    if other := counts["incidents"] - counts["fires"]:
        yield (
            f"No fire was heard in {plural(other, 'period')} of traffic. False alarms there are"
            " counted against the fires."
        )
    if found.repeated:
        repeated = plural(len(found.repeated), "fire")
        yield f"Left out, as the very same sound is counted already: {repeated}."
    if found.damaged:
        yield f"Left out, as damaged or changed since written: {plural(found.damaged, 'fire')}."
    if found.unread:
        yield f"Still being read: {plural(found.unread, 'fire')}."
