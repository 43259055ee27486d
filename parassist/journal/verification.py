"""This module checks that the journal's entries, riding lists and audio clips are unaltered."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from parassist.incident import events as e
from parassist.journal.entries import Journal

CLIPS, PRUNED = "clips", "pruned.txt"


@dataclass
class Verification:
    """A verification records what was checked, what failed and what could not be checked."""

    entries: int = 0
    clips: int = 0
    seal: str | None = None  # The last entry's hash, when one incident is checked.
    faults: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)

    @property
    def is_intact(self) -> bool:
        return self.entries > 0 and not self.faults


def of_incident(journal: Journal, incident: str, length: int) -> Verification:
    """Verify one incident's entries and clips.

    `length` is how many entries it is known to have. The latest may not be on disk yet.
    """
    found = Verification(length, seal=journal.seal(incident, length))
    found.faults += journal.faults(incident)
    if found.seal is None:
        found.unchecked.append("Some entries are not on disk yet.")
    _check_clips(journal, [incident], found)
    return found


def of_everything(journal: Journal) -> Verification:
    """Verify every incident, riding list and clip, and report clips that have no incident."""
    heads = journal.last_entry_numbers()
    found = Verification(sum(heads.values()) + len(heads))
    found.faults += (fault for incident in heads for fault in journal.faults(incident))
    found.faults += journal.riding_list_faults()
    _check_clips(journal, list(heads), found)
    folders = (journal.database.folder / CLIPS).glob("*/")
    found.faults += (
        f"Incident {each.name} has clips, and is not in the journal."
        for each in folders
        if each.is_dir() and each.name not in heads
    )
    return found


def _check_clips(journal: Journal, incidents: list[str], found: Verification) -> None:
    """Compare each audio clip with its digest in the journal, and add the results to `found`."""
    folder = journal.database.folder / CLIPS
    pruned = {*(folder / PRUNED).read_text().split()} if (folder / PRUNED).is_file() else set()
    # A backup may have no clips, and a standby server has only those that it heard.
    may_lack = not folder.is_dir() or journal.database.is_shared
    absent = undigested = 0
    for incident, said in _transmissions_with_clips(journal, incidents):
        path = folder / (said.clip or "")
        which = f"Incident {incident}: the clip of transmission {said.number}"
        if path.is_file() and said.clip_digest in (None, _digest(path)):
            found.clips += said.clip_digest is not None
            undigested += said.clip_digest is None
        elif path.is_file():
            found.faults.append(f"{which} was changed.")
        elif may_lack or said.clip in pruned or not (said.clip_digest or path.parent.is_dir()):
            absent += 1
        else:
            found.faults.append(f"{which} is missing.")
    if absent:
        found.unchecked.append(f"Clips that have expired or are kept elsewhere: {absent}.")
    if undigested:
        found.unchecked.append(f"Clips from before their digests were kept: {undigested}.")


def _transmissions_with_clips(
    journal: Journal, incidents: list[str]
) -> Iterator[tuple[str, e.Transmission]]:
    """Yield each transmission that has an audio clip, with its incident's ID."""
    for incident in incidents:
        for event in journal.events_containing(incident, ".flac"):
            if isinstance(event, e.Transmission) and event.clip:
                yield incident, event


def _digest(path: Path) -> str:
    try:
        return hashlib.sha256(path.read_bytes()).hexdigest()
    except OSError:
        return "unreadable"
