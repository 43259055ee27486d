"""This module reads a fire's log once, for its counts, items and dispatcher's corrections."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from parassist.exports.replies import Mark
from parassist.exports.roll_calls import Outcome, Roll, RollCalls
from parassist.incident import Incident, apply, state_after
from parassist.incident import events as e
from parassist.journal import Entry
from parassist.review import claims
from parassist.review.claims import Claim
from parassist.review.items import Item, Items, awaits_question, no_par_for_silence

# Each of these counts is the number of such events in the log.
LOGGED: dict[type[e.Event], str] = {
    e.Transmission: "transmissions",
    e.ParCalled: "pars_called",
    e.ParComplete: "pars_complete",
    e.NoPar: "no_pars",
    e.Mayday: "maydays",
    e.PossibleAlarm: "possible_alarms",
    e.QuestionAsked: "questions",  # But only a question to a unit, and only once.
}
# Each roll call ends in one of these ways. The first five are scored.
ROLLS = {
    "rolls_unaided": "Finished unaided",
    "rolls_helped": "Needed a person",
    "rolls_false": "Finished on a false PAR, or a wrong move off the roll",  # By the review.
    "rolls_awaiting_question": "Failed only for a question that no crew could hear",
    "rolls_no_par": "Ended in any other No-PAR",
    "rolls_not_called": "Not scored: nobody called it on the radio",
    "rolls_cut_short": "Not scored: called again, cut short by the end, or of nobody",
}
SCORED = (*ROLLS,)[:5]
CORRECTED_WITHIN = 60.0  # Seconds after a unit speaks, in which an entry for it is of those words.

_FINISHED = (Outcome.COMPLETE, Outcome.ALARM_OPEN, Outcome.ANSWERED)
_HEARD = (Mark.PAR, Mark.LATE, Mark.SHORT, Mark.STANDBY, Mark.UNSURE)
_HELP = e.Verdict | e.Accounted | e.PartlyAccounted | e.Excused | e.AnswerWithdrawn


class Label(NamedTuple):
    """A label is a person's word that a transmission did, or did not, make a claim."""

    transmission: int
    claim: Claim
    is_true: bool


@dataclass
class Digest:
    """A digest is what reviewing and scoring need from one fire's log."""

    items: list[Item] = field(default_factory=list)
    counts: dict[str | None, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    # Each transmission's number and channel, by its key.
    heard: dict[str, tuple[int, str | None]] = field(default_factory=dict)
    # Each finished roll's channel, which of the `ROLLS` it is, and the keys that it rests on.
    finished: list[tuple[str | None, str, set[str]]] = field(default_factory=list)
    corrections: list[Label] = field(default_factory=list)  # The dispatcher's, made at the time.
    is_a_fire: bool = False  # It had Command, an entry, a counted PAR or a mayday.
    has_sound: bool = False
    fingerprint: str = ""  # It is the same for two trials of the same recording.

    @property
    def total(self) -> Counter[str]:
        return sum(self.counts.values(), Counter[str]())


def digest_of(entries: Sequence[Entry]) -> Digest:
    """Follow a fire's entries, and return its digest."""
    reader = _Reader(entries[0])
    for entry in entries[1:]:
        reader.note(entry)
    return reader.finish()


class _Reader:
    """This class holds what is known of a fire while its log is being read."""

    def __init__(self, first: Entry) -> None:
        self._digest = Digest()
        self._state = state_after([first.event])
        self._items, self._rolls = Items(first.utc), RollCalls()
        self._helped: set[int] = set()  # The number of each roll that a person helped.
        self._channels: dict[int, str | None] = {}  # Where each roll was answered, by its number.
        self._awaiting: set[int] = set()  # The entry of each No-PAR that awaited a question.
        self._touched_at: float | None = None
        self._said_by: dict[str | None, e.Transmission] = {}  # Each unit's latest transmission.

    def note(self, entry: Entry) -> None:
        event, before, digest = entry.event, self._state, self._digest
        state = self._state = apply(before, event)
        waiting = [x.number for x in self._rolls.all[-5:] if x.outcome is Outcome.OPEN]
        self._items.note(before, state, event)
        self._rolls.note(before, state, entry)
        source = self._items.source(event)
        channel = getattr(event, "channel", None) or (source.channel if source else None)
        counts = digest.counts[channel or self._items.channel]
        self._channels |= dict.fromkeys(waiting, self._items.channel)
        if type(event) in LOGGED and not _is_no_new_question(event):
            counts[LOGGED[type(event)]] += 1
        if awaits_question(before, no_par_for_silence(state, event)):
            self._awaiting.add(entry.number)
        if isinstance(event, e.Transmission):
            digest.heard[self._items.keys[event.number]] = event.number, event.channel
            speakers = [turn.speaker for turn in event.turns]
            self._said_by |= dict.fromkeys(speakers if source else (), event)
        is_a_persons = event.by and not source
        if is_a_persons:
            self._helped |= {*waiting} if isinstance(event, _HELP) else set()
            counts["touches"] += event.at != self._touched_at
            self._touched_at = event.at
        if is_a_persons or isinstance(event, e.Verdict):
            digest.corrections += self._corrections(before, event)
        is_command = isinstance(event, e.RoleAssigned) and event.role == "command"
        digest.is_a_fire |= is_command or isinstance(event, e.Entered | e.Accounted | e.Mayday)

    def _corrections(self, before: Incident, event: e.Event) -> Iterator[Label]:
        """Yield what a person's entry shows that some transmission meant, or did not mean."""
        items = self._items.found.values()
        match event:
            case e.Verdict(transmission=int(number)):
                meant = claims.certainties(event.reports)
                alarm = before.alarms.get(event.number)
                doubt = alarm.doubt if alarm else before.unsure.get(event.number)
                guessed = claims.of_report(doubt.report) if doubt else []
                yield from (Label(number, x, x in meant) for x in {*guessed, *meant})
                self._said_by = {k: x for k, x in self._said_by.items() if x.number != number}
            case e.AnswerWithdrawn():
                pars = [x for x in items if x.kind == "par" and x.claim == ("par", event.unit)]
                yield from _denied(pars[-1:])
            case e.ChangeUndone():
                yield from _denied([x for x in items if x.transmission == event.transmission])
            case _ if (said := self._said_by.get(getattr(event, "unit", ""))) and (
                event.at - said.at <= CORRECTED_WITHIN
            ):
                yield from (Label(said.number, claim, True) for claim in _entered(event))

    def finish(self) -> Digest:
        digest, heard = self._digest, self._items.heard.values()
        self._rolls.finish(self._state)
        for roll in self._rolls.all:
            channel, ending = self._channels.get(roll.number), self._ending(roll)
            digest.counts[channel].update([ending, *(_crews(roll) if ending in SCORED else ())])
            if roll.outcome in _FINISHED:
                digest.finished.append((channel, ending, self._rested_on(roll)))
        digest.items = sorted(self._items.found.values(), key=lambda item: item.at)
        digest.has_sound = any(each.clip for each in heard)
        sounds = repr([each.clip_digest or (each.text, each.spoken_at) for each in heard])
        digest.fingerprint = hashlib.sha256(sounds.encode()).hexdigest()
        return digest

    def _rested_on(self, roll: Roll) -> set[str]:
        """Return the keys of a finished roll's PARs, and of the moves that kept a crew off it."""
        began = roll.called.event.at
        items = [x for x in self._items.found.values() if x.at - began <= (roll.took or 0.0)]
        answered = {name for name, reply in roll.replies.items() if reply.is_accounted}
        moves = (x for x in items if x.kind == "move" and roll.everyone)
        left = {x.claim.unit: x.key for x in moves if x.claim and x.claim.meaning != "out"}
        pars = {item.key for item in items if item.kind == "par" and item.at >= began}
        return pars | {key for unit, key in left.items() if unit not in answered}

    def _ending(self, roll: Roll) -> str:
        """Return which of the `ROLLS` a roll call counts as."""
        if roll.outcome is Outcome.NO_PAR:
            is_awaiting = all(entry.number in self._awaiting for entry in roll.no_pars)
            return "rolls_awaiting_question" if is_awaiting else "rolls_no_par"
        if roll.outcome in _FINISHED:
            return "rolls_helped" if roll.number in self._helped else "rolls_unaided"
        if roll.outcome is Outcome.NOT_CALLED:
            return "rolls_not_called"
        was_held = roll.replies and all(reply.is_accounted for reply in roll.replies.values())
        is_helped = was_held or roll.outcome in (Outcome.HELD, Outcome.WITHDRAWN)
        return "rolls_helped" if is_helped else "rolls_cut_short"


def _crews(roll: Roll) -> Iterator[str]:
    """Yield the count that each crew of a roll adds to, by whether any reply of its was heard."""
    for reply in (each for each in roll.replies.values() if each.ended_as is not Mark.EXCUSED):
        yield "crews_heard" if any(x in _HEARD for x, _ in reply.marks) else "crews_not_heard"


def _is_no_new_question(event: e.Event) -> bool:
    return isinstance(event, e.QuestionAsked) and (event.passed_on or not event.unit)


def _denied(items: list[Item]) -> list[Label]:
    return [Label(x.transmission, x.claim, False) for x in items if x.transmission and x.claim]


def _entered(event: e.Event) -> list[Claim]:
    """Return the claim that a person made for a unit, by entering this.

    A PAR is none, since it may have come another way, and its words must never be guessed at.
    """
    match event:
        case e.StatusChanged():
            return claims.of_status(event.status, event.unit)
        case e.Entered() | e.Exited():
            return [Claim("going_in" if isinstance(event, e.Entered) else "out", event.unit)]
        case e.Shortfall():
            return [Claim("short", event.unit)]
        case e.Mayday():
            return [Claim("mayday")]
    return []
