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

from parassist.exports.history import history_of, stamp
from parassist.exports.roll_calls import Mark, Reply, Roll
from parassist.incident import events as e
from parassist.inputs import InputError
from parassist.journal import Entry, Journal, JournalError
from parassist.journal.entries import Summary
from parassist.journal.verification import Verification

READ_FOR = 2.0  # Seconds spent reading incidents in one request. The page asks again for the rest.
SLOW = 60.0  # An answer that takes longer is counted as late, even within its window.

_ANSWERS = (Mark.PAR, Mark.LATE, Mark.SHORT)


@dataclass(frozen=True)
class _Digest:
    """A digest is what the statistics need from one incident."""

    summary: Summary
    rolls: list[Roll]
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
        call.
        """
        ended = self._journal.incidents(ended_since=utc)
        with self._lock:
            stop_at = time.monotonic() + READ_FOR
            for summary in (each for each in ended if each.id not in self._digests):
                self._digests[summary.id] = self._digest(summary)
                if time.monotonic() > stop_at:
                    break
            known = [self._digests[each.id] for each in ended if each.id in self._digests]
        digests = [each for each in known if each]
        rolls = [roll for each in digests for roll in each.rolls]
        return {
            "unread": len(ended) - len(known),
            "damaged": len(known) - len(digests),
            "pars": _par_statistics(rolls),
            "units": _unit_rows(rolls),
            "hearing": sum((each.hearing for each in digests), Counter[str]()),
            "incidents": [_incident_row(each) for each in digests],
        }

    def _digest(self, summary: Summary) -> _Digest | None:
        """Read one incident and return its digest, or None if its record is damaged."""
        try:
            entries = self._journal.load(summary.id)
            if any(self._journal.faults(summary.id)):
                return None
            rolls = history_of(entries, Verification()).rolls
        except JournalError:
            raise
        except InputError:
            return None
        return _Digest(summary, [roll for roll in rolls if roll.replies], _hearing_counts(entries))


def _hearing_counts(entries: Sequence[Entry]) -> Counter[str]:
    """Count the transmissions that the recogniser heard, and those referred or overruled.

    A transmission is counted at most once under each heading.
    """
    found: dict[str, set[int | None]] = defaultdict(set)
    accounted_by: dict[str, int | None] = {}
    for event in (entry.event for entry in entries):
        match event:
            case e.Transmission() if event.clip:
                found["heard"].add(event.number)
                for report in (each for each in event.reports if each.accounts and each.sure):
                    accounted_by[report.unit or ""] = event.number
            case e.Accounted() if event.by:
                accounted_by.pop(event.unit, None)
            case e.Unsure() | e.PossibleAlarm():
                found["referred"].add(event.transmission)
            case e.Verdict():
                found[event.verdict].add(event.transmission)
            case e.ChangeUndone() if event.by:
                found["undone"].add(event.transmission)
            case e.AnswerWithdrawn() if event.by:
                found["withdrawn"].add(accounted_by.pop(event.unit, None))
    overruled = ("corrected", "dismissed", "undone", "withdrawn")
    found["overruled"] = {number for heading in overruled for number in found[heading]}
    heard = found["heard"]
    return Counter({heading: len(each & heard) for heading, each in found.items()})


def _par_statistics(rolls: Sequence[Roll]) -> dict[str, Any]:
    """Return how many roll calls there were, how many ended in No-PAR, and how long they took."""
    seconds = sorted(roll.took for roll in rolls if roll.took is not None)
    return {
        "called": len(rolls),
        "no_par": sum(roll.result == "No-PAR" for roll in rolls),
        "seconds": [round(each) for each in seconds],
        "median": median(seconds) if seconds else None,
    }


def _unit_rows(rolls: Sequence[Roll]) -> list[dict[str, Any]]:
    """Return each unit's statistics, with those that are most often late or silent first."""
    replies: dict[str, list[Reply]] = defaultdict(list)
    for reply in (each for roll in rolls for each in roll.replies.values()):
        replies[reply.unit].append(reply)
    rows = [_unit_row(name, own) for name, own in replies.items()]
    return sorted(
        rows, key=lambda x: (-(x["late"] + x["silent"]) / x["asked"], -(x["median"] or 0))
    )


def _unit_row(name: str, replies: list[Reply]) -> dict[str, Any]:
    """Return how often a unit was asked, was late and was silent, and its median delay."""
    answered = [x for x in replies if x.last in _ANSWERS and x.delay is not None]
    late = [x for x in answered if x.last is Mark.LATE or (x.delay or 0) > SLOW]
    overtaken = [x for x in replies if x.last is Mark.SUPERSEDED and x.superseded_after > SLOW]
    delays = [max(0.0, each.delay or 0.0) for each in answered]
    return {
        "name": name,
        "asked": len(replies),
        "median": median(delays) if delays else None,
        "late": len(late) + len(overtaken),
        "silent": sum(each.last is Mark.SILENT for each in replies),
    }


def _incident_row(digest: _Digest) -> dict[str, Any]:
    summary = digest.summary
    facts = {"id": summary.id, "name": summary.name, "opened": stamp(summary.opened)}
    counts = {key: digest.hearing[key] for key in ("heard", "overruled")}
    return facts | counts | {"pars": _par_statistics(digest.rolls)}
