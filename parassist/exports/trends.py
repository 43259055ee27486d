"""This module gathers statistics across incidents that have ended.

They show how long PARs took, which units answer late, and how often a person corrected what the
assistant heard.
"""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

from parassist.exports.history import Emergency, history_of, stamp
from parassist.exports.replies import Mark, Reply
from parassist.exports.roll_calls import Outcome, Roll
from parassist.inputs import InputError
from parassist.journal import Journal, JournalError
from parassist.journal.entries import Summary
from parassist.journal.verification import Verification

READ_FOR = 2.0  # Seconds spent reading incidents in one request. The page asks again for the rest.
SLOW = 60.0  # An answer that takes longer is counted as late, even within its window.


@dataclass(frozen=True)
class _Digest:
    """A digest is what the statistics need from one incident."""

    summary: Summary
    rolls: list[Roll]
    no_pars: list[Emergency]
    between: int  # How many of the No-PARs no roll call led to.
    hearing: Counter[str]


class Trends:
    """This class computes the statistics. An ended incident never changes, so each is read once."""

    def __init__(self, journal: Journal) -> None:
        self._journal = journal
        self._digests: dict[str, _Digest | None] = {}  # None for an incident that is damaged.
        self._lock = threading.Lock()

    def since(self, utc: float) -> dict[str, Any]:
        """Return the statistics of the incidents that have ended since a Unix time.

        Reading stops after READ_FOR seconds, and "unread" counts the incidents left for the next
        call. Trials and incidents at which the assistant only listened are left out.
        """
        ended = self._journal.incidents(ended_since=utc)
        ended = [each for each in ended if not (each.trial or each.listen_only)]
        with self._lock:
            stop_at = time.monotonic() + READ_FOR
            for summary in (each for each in ended if each.id not in self._digests):
                self._digests[summary.id] = self._digest(summary)
                if time.monotonic() > stop_at:
                    break
            known = [self._digests[each.id] for each in ended if each.id in self._digests]
        digests = [each for each in known if each]
        return {
            "unread": len(ended) - len(known),
            "damaged": len(known) - len(digests),
            "pars": _par_statistics(digests),
            "units": _unit_rows(digests),
            "hearing": sum((each.hearing for each in digests), Counter[str]()),
            "incidents": [_incident_row(each) for each in digests],
        }

    def _digest(self, summary: Summary) -> _Digest | None:
        """Read one incident and return its digest, or None if its record is damaged."""
        try:
            entries = self._journal.load(summary.id)
            if any(self._journal.faults(summary.id)):
                return None
            history = history_of(entries, Verification())
        except JournalError:
            raise
        except InputError:
            return None
        rolls = [roll for roll in history.rolls if roll.replies]
        no_pars = [x for x in history.emergencies.values() if x.alarm.kind == "no_par"]
        in_rolls = {entry.number for roll in rolls for entry in roll.no_pars}
        between = sum(each.raised.number not in in_rolls for each in no_pars)
        return _Digest(summary, rolls, no_pars, between, history.hearing.counts)


def _par_statistics(digests: Sequence[_Digest]) -> dict[str, Any]:
    """Return how many roll calls and No-PARs there were, and how long the roll calls took."""
    rolls = [roll for each in digests for roll in each.rolls]
    seconds = sorted(roll.took for roll in rolls if roll.took is not None)
    return {
        "called": len(rolls),
        "no_par": sum(roll.outcome is Outcome.NO_PAR for roll in rolls),
        "no_par_alarms": sum(len(each.no_pars) for each in digests),
        "no_par_between": sum(each.between for each in digests),
        "seconds": [int(each) for each in seconds],  # Cut short, as a clock shows them.
        "median": median(seconds) if seconds else None,
    }


def _unit_rows(digests: Sequence[_Digest]) -> list[dict[str, Any]]:
    """Return each unit's statistics, with those that are most often late or silent first."""
    replies: dict[str, list[Reply]] = defaultdict(list)
    for reply in (x for each in digests for roll in each.rolls for x in roll.replies.values()):
        replies[reply.unit].append(reply)
    named = Counter(crew for each in digests for alarm in each.no_pars for crew in alarm.crews)
    rows = [_unit_row(x, replies[x]) | {"no_pars": named[x]} for x in {**replies, **named}]
    return sorted(
        rows, key=lambda x: (-(x["late"] + x["silent"]) / (x["asked"] or 1), -(x["median"] or 0))
    )


def _unit_row(name: str, replies: list[Reply]) -> dict[str, Any]:
    """Return how often a unit was on the roll, late and silent, and its median time to answer.

    A unit is timed from the first call to it, so a roll on which it was never called has no time.
    """
    called = [x for x in replies if x.calls]
    waits = [x.first[0] - x.calls[0].at for x in called if x.first and x.first[0] >= x.calls[0].at]
    return {
        "name": name,
        "asked": len(replies),
        "median": median(waits) if waits else None,
        "late": sum(map(_is_late, called)),
        "silent": sum(x.last is Mark.SILENT and not x.first for x in called),
        "uncalled": sum(
            x.last is Mark.UNCALLED or (x.last is Mark.LATE and not x.calls) for x in replies
        ),
    }


def _is_late(reply: Reply) -> bool:
    """Return whether a crew that was called was slow to answer, or to be called again unheard."""
    if reply.began_short:  # It had told of its trouble already.
        return False
    at, mark = reply.first or (reply.superseded_at, reply.last)
    if at is None or at < reply.calls[0].at or not (reply.first or mark is Mark.SUPERSEDED):
        return False
    return mark is Mark.LATE or at - reply.calls[0].at > SLOW


def _incident_row(digest: _Digest) -> dict[str, Any]:
    summary = digest.summary
    facts = {"id": summary.id, "name": summary.name, "opened": stamp(summary.opened)}
    counts = {key: digest.hearing[key] for key in ("heard", "overruled")}
    return facts | counts | {"pars": _par_statistics([digest])}
