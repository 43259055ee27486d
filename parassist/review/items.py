"""This module finds what mattered at a fire, for a reviewer to call right or wrong.

That is each PAR that the assistant counted, each alarm, each question and each move off the roll.
What a person entered is no item, since the assistant did not decide it.
"""

import zlib
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

from parassist.incident import Incident
from parassist.incident import events as e
from parassist.incident.rules import rollcall
from parassist.incident.state import FOR_SILENCE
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
    alarm: int | None = None  # And its number. It has an item for each unit that it names.
    awaits_question: bool = False  # It is a No-PAR only because a question could not be answered.


def no_par_for_silence(state: Incident, event: e.Event) -> e.Names:
    """Return the units that an event puts in a No-PAR for silence, given the state after it."""
    if isinstance(event, e.NoPar | e.AlarmRenewed) and not event.by:
        return event.units if state.alarms[event.number].reason in FOR_SILENCE else ()
    return ()


def awaits_question(before: Incident, units: e.Names) -> bool:
    """Return whether each of these crews was heard, and had a question that it could not hear."""
    lines = [line for unit in units for line in before.lines_under(unit) if line.running]
    were_heard = all(any(map(line.answers_to, before.unclear)) for line in lines)
    return bool((before.listen_only or before.trial) and lines and were_heard)


def time_in(key: str) -> float:
    """Return the time that an item's key holds, in seconds since 1970."""
    return int(key.split(":")[1].split("-")[0]) / 100


def is_typed_in(said: e.Transmission) -> bool:
    """Return whether a person typed a transmission, which is then their entry and not radio."""
    return bool(said.by and not said.clip)


class Items:
    """This collector follows an incident's events, and builds its items in `found`."""

    def __init__(self, opened: float) -> None:
        self.found: dict[str, Item] = {}
        self.heard: dict[int, e.Transmission] = {}
        # Each transmission's key, by number. It gives the time of day and the channel.
        self.keys: dict[int, str] = {}
        self._opened, self._uses = opened, Counter[str]()
        self._latest: tuple[float, int] | None = None  # When a hearing was acted on, and of which.
        self._of_the_roll: e.Transmission | None = None  # The latest call for a PAR, or reply.

    @property
    def channel(self) -> str | None:
        """Return the channel on which the roll is being called, or else the latest one heard."""
        latest = self._of_the_roll or self.heard.get(len(self.heard))
        return latest.channel if latest else None

    def source(self, event: e.Event) -> e.Transmission | None:
        """Return the radio transmission that caused an event, if one did."""
        at, number = self._latest or (None, 0)
        said = self.heard.get(number) if at == event.at else None
        return said if said and event.by in (None, said.by) and not is_typed_in(said) else None

    def note(self, before: Incident, state: Incident, event: e.Event) -> None:
        """Add the item that an event makes, if any, given the state before it and after."""
        match event:
            case e.Transmission():
                self._note_transmission(event)
            case e.HeardAgain():
                self._latest = event.at, event.transmission
            case e.Verdict():
                self._latest = None
            case e.QuestionAsked(unit=str(unit), passed_on=False):
                self._add_question(state, unit, event)
            case e.NoPar() | e.AlarmRenewed() if no_par_for_silence(state, event):
                self._add_no_par(before, state.alarms[event.number].reason, event)
        if source := self.source(event):
            for each in _caused(before, state, event):
                self._add(source, *each)

    def _note_transmission(self, said: e.Transmission) -> None:
        self.heard[said.number], self._latest = said, (said.at, said.number)
        channel = zlib.crc32((said.channel or "").encode(errors="replace"))
        key = f"{self._hundredths(said.spoken_at)}-{channel:x}"
        self._uses[key] += 1
        self.keys[said.number] = f"{key}-{self._uses[key]}"
        if any(report.accounts or report.kind == "request" for report in said.reports):
            self._of_the_roll = said

    def _hundredths(self, at: float) -> int:
        return round((self._opened + at) * 100)

    def _add(self, said: e.Transmission, kind: Kind, claim: Claim, title: str, test: str) -> None:
        key = f"{kind}:{self.keys[said.number]}:{claim.meaning}:{claim.unit or ''}"
        self.found[key] = Item(key, kind, said.at, title, test, said.channel, said.number, claim)

    def _add_no_par(self, before: Incident, reason: str, event: e.NoPar | e.AlarmRenewed) -> None:
        """Add each unit of a No-PAR for silence, keyed by the last thing said in its roll call."""
        last, since = self._of_the_roll, before.roll.called_at if before.roll else 0.0
        when = self.keys[last.number] if last and last.at >= since else self._hundredths(since)
        for unit in event.units:
            key, test = f"alarm:{when}:no_par:{unit}", f"Did {unit} really fail to give a PAR?"
            title = f"No-PAR for {unit}: {wording.no_par_reason(reason)}"
            item = Item(key, "alarm", event.at, title, test, self.channel, None, None, since)
            is_awaiting = awaits_question(before, (unit,))
            self.found[key] = replace(item, alarm=event.number, awaits_question=is_awaiting)

    def _add_question(self, state: Incident, unit: str, event: e.QuestionAsked) -> None:
        """Add a question about a PAR. One about trouble is told with that trouble's alarm."""
        numbers = state.unclear[unit].transmissions
        if not (said := self.heard.get(numbers[-1] if numbers else 0)) or is_typed_in(said):
            return
        verb = "would have asked" if state.listen_only else "asked"
        asking = f"It {verb} {unit}: {wording.to_confirm(event.count)}"
        key = f"alarm:{self.keys[said.number]}:short:{unit}"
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
