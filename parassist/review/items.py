"""This module finds what mattered at a fire, for a reviewer to call right or wrong.

That is each PAR that the assistant counted, each alarm, each question and each move off the roll.
What a person entered is no item, since the assistant did not decide it.
"""

from dataclasses import dataclass, replace
from typing import Literal

from parassist.incident import Incident
from parassist.incident import events as e
from parassist.incident.rules import rollcall
from parassist.incident.rules.listen_only import FOR_SILENCE
from parassist.review import claims
from parassist.review.claims import Claim
from parassist.saying import wording

Kind = Literal["par", "alarm", "question", "move"]

_Caused = tuple[Kind, Claim, str, str]  # An item's kind, claim, title and test.


@dataclass(frozen=True)
class Item:
    """An item is one thing that the assistant did, which is either right or wrong."""

    key: str  # It is the same whenever the same recording is run, so that a mark is never lost.
    kind: Kind
    at: float
    title: str
    test: str  # The question whose answer is yes if the assistant was right.
    channel: str | None = None
    transmission: int | None = None  # A No-PAR for silence has none.
    claim: Claim | None = None
    since: float | None = None  # For a No-PAR for silence, when the roll was called.
    awaits_question: bool = False  # It is a No-PAR only because a question could not be answered.


def moment(opened: float, at: float) -> int:
    """Return a time of an incident in hundredths of a second since 1970, as keys hold it."""
    return round((opened + at) * 100)


def awaits_question(before: Incident, no_par: e.NoPar) -> bool:
    """Return whether each crew in a No-PAR was heard, and had a question that it could not hear."""
    lines = [x for unit in no_par.units for x in before.lines_under(unit) if x.running]
    were_heard = all(any(map(line.answers_to, before.unclear)) for line in lines)
    is_unheard = before.listen_only or before.trial
    return bool(is_unheard and lines and were_heard and no_par.reason in FOR_SILENCE)


class Items:
    """This collector follows an incident's events, and builds its items in `found`."""

    def __init__(self, opened: float) -> None:
        self.found: dict[str, Item] = {}
        self.heard: dict[int, e.Transmission] = {}
        self.channel: str | None = (
            None  # That of the latest reply, or else the latest transmission.
        )
        self._opened, self._has_reply = opened, False
        self._latest: tuple[float, int] | None = None  # When a hearing was acted on, and of which.

    def source(self, event: e.Event) -> e.Transmission | None:
        """Return the transmission that caused an event, if one did."""
        is_caused = self._latest and self._latest[0] == event.at
        return self.heard.get(self._latest[1]) if self._latest and is_caused else None

    def note(self, before: Incident, state: Incident, event: e.Event) -> None:
        """Add the item that an event makes, if any, given the state before it and after."""
        match event:
            case e.Transmission():
                self.heard[event.number], self._latest = event, (event.at, event.number)
                is_reply = any(x.accounts or x.kind == "request" for x in event.reports)
                self.channel = event.channel if is_reply or not self._has_reply else self.channel
                self._has_reply |= is_reply
            case e.HeardAgain():
                self._latest = event.at, event.transmission
            case e.Verdict():
                self._latest = None
            case e.NoPar() if event.reason in FOR_SILENCE and not event.by:
                self._add_no_par(before, event)
            case e.QuestionAsked(unit=str(unit), passed_on=False):
                self._add_question(state, unit, event)
        if (source := self.source(event)) and event.by == source.by:
            for each in _caused(before, state, event):
                self._add(source, *each)

    def _add(self, said: e.Transmission, kind: Kind, claim: Claim, title: str, test: str) -> None:
        key = f"{kind}:{moment(self._opened, said.spoken_at)}:{claim.meaning}:{claim.unit or ''}"
        item = Item(key, kind, said.at, title, test, said.channel, said.number, claim)
        self.found[key] = item

    def _add_no_par(self, before: Incident, event: e.NoPar) -> None:
        names, since = wording.listed(event.units), before.roll.called_at if before.roll else 0.0
        key = f"alarm:{moment(self._opened, since)}:no_par:{names}"
        title = f"No-PAR for {names}: {wording.no_par_reason(event.reason)}"
        test = f"Did {names} really fail to give a PAR?"
        item = Item(key, "alarm", event.at, title, test, self.channel, since=since)
        self.found[key] = replace(item, awaits_question=awaits_question(before, event))

    def _add_question(self, state: Incident, unit: str, event: e.QuestionAsked) -> None:
        """Add a question about a PAR. One about trouble is told with that trouble's alarm."""
        numbers = state.unclear[unit].transmissions
        if not (said := self.heard.get(numbers[-1] if numbers else 0)):
            return
        verb = "would have asked" if state.listen_only else "asked"
        asking = f"It {verb} {unit}: {wording.to_confirm(event.count)}"
        key = f"alarm:{moment(self._opened, said.spoken_at)}:short:{unit}"
        if not (alarm := self.found.get(key)):
            test = f"Was this {unit} saying that it had everyone?"
            self._add(said, "question", Claim("par", unit), asking, test)
        elif not event.again:
            self.found[key] = replace(alarm, title=f"{alarm.title}. {asking}")


def _caused(before: Incident, state: Incident, event: e.Event) -> list[_Caused]:
    """Return the items that an event makes, if a transmission caused it."""
    match event:
        case e.Accounted() | e.PartlyAccounted() | e.ShortfallResolved():
            test = f"Did {event.unit} say that it had everyone?"
            return [("par", Claim("par", event.unit), f"It counted a PAR of {event.unit}", test)]
        case e.Mayday():
            return [_alarm(Claim("mayday"), wording.headline(state.alarms[event.number]))]
        case e.Shortfall():
            title = f"Shortfall: {event.unit} {wording.short_by(event.count)}"
            return [_alarm(Claim("short", event.unit), title)]
        case e.PossibleAlarm():
            return [_alarm(x, wording.possible(event)) for x in claims.of_report(event.report)]
        case e.Benchmark() if event.name.is_hazard:
            return [_alarm(Claim(event.name.value), f"Hazard: {wording.words(event.name)}")]
        case e.Exited():
            return [_move(Claim("out", event.unit))]
        case e.StatusChanged() if rollcall.is_on_roll(before, event.unit):
            is_leaving = event.status not in state.policy.roll_includes
            return [*map(_move, claims.of_status(event.status, event.unit) * is_leaving)]
    return []


def _alarm(claim: Claim, title: str) -> _Caused:
    return "alarm", claim, title, "Was there such trouble?"


def _move(claim: Claim) -> _Caused:
    test = f"Did the radio say so, of all of {claim.unit}?"
    return "move", claim, f"It took {claim.unit} to be {claims.MEANINGS[claim.meaning]}", test
