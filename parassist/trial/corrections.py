"""This module changes how a trial is split into fires, and deletes trials and their fires."""

import shutil
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from parassist.incident import Refused
from parassist.inputs import InputError, tidy
from parassist.journal import Journal
from parassist.journal.marks import Marks
from parassist.live.incidents.opening import MAX_NAME
from parassist.live.listening.clips import Clips
from parassist.offline.replay import MAX_HOURS
from parassist.review.reviews import Reviews
from parassist.trial.store import Fire, Sound, Trial


def split_anew(trial: Trial, journal: Journal, fires: Sequence[Fire]) -> None:
    """Replace a trial's fires with these. Only those that have changed are run again.

    Reviews are kept, since each belongs to a moment of the recording and not to a fire.
    """
    with trial.locked():
        plan = trial.plan()
        if plan.fires is None:
            raise Refused("The recordings have not been split yet.")
        sounds = trial.transmissions(plan)
        new = [fire.model_copy(update={"name": tidy(fire.name)}) for fire in fires]
        for fire in (each for each in new if each not in plan.fires):
            if fire.scenario:
                raise InputError(f"{fire.name} is a typed scenario, which can only be left out.")
            if not 0 < len(fire.name) <= MAX_NAME:
                raise InputError(f"Each fire needs a name of up to {MAX_NAME} characters.")
            if not any(map(fire.has, sounds)):
                raise InputError(f"Nothing was recorded in the time and channels of {fire.name}.")
            if fire.start < 86400 or fire.end - fire.start > MAX_HOURS * 3600:
                raise InputError(f"{fire.name} is too long: a fire has up to {MAX_HOURS} hours.")
        for one, other in combinations(new, 2):
            if one == other or any(one.has(x) and other.has(x) for x in _both(one, other, sounds)):
                raise InputError(
                    f"{one.name} and {other.name} have transmissions in common. Change their times"
                    " or channels."
                )
        plan.stage = plan.stage if {*new} <= {*plan.fires} else "waiting"
        plan.fires = sorted(new, key=lambda fire: (fire.timeline, fire.start))
        trial.save(plan)
        trial.note_progress("Waiting to begin", 0.0)
        _delete_fires(trial, journal, but={*map(trial.incident_of, new)})


def _both(one: Fire, other: Fire, sounds: list[Sound]) -> list[Sound]:
    """Return the sounds that two fires might share, which is none unless their times overlap."""
    return sounds if one.start < other.end and other.start < one.end else []


def delete(trial: Trial, journal: Journal) -> None:
    """Delete a trial with all that it made: its fires, their clips and reviews, and its folder."""
    with trial.locked():
        Marks(journal.database).delete(trial.id)
        _delete_fires(trial, journal, but=set())
        try:
            shutil.rmtree(trial.folder)
        except FileNotFoundError:
            pass
        except OSError as error:
            raise InputError(f"Cannot delete {trial.folder}: {error.strerror}.") from error


def delete_by_id(id: str, journal: Journal) -> None:
    """Delete the trial with this ID, or the fire. A trial goes with the last of its fires."""
    every, data = journal.incidents(), journal.database.folder
    summary = next((each for each in every if each.id == id), None)
    if summary and not summary.trial:
        raise InputError(f"{id} is a real incident, and those are never deleted.")
    trial = Trial(data, summary.trial or "" if summary else id)
    if not (trial.folder.is_dir() or any(each.trial == trial.id for each in every)):
        raise InputError(f"There is no trial {id!r}.")
    if summary and not trial.exists:  # A restored backup has the fires without their folder.
        _delete_fires(trial, journal, but={each.id for each in every} - {id})
    elif summary and (rest := [x for x in trial.plan().fires or () if trial.incident_of(x) != id]):
        gone = {*(trial.plan().fires or ())} - {*rest}
        Marks(journal.database).delete(trial.id, _marked_in(journal, id))
        split_anew(trial, journal, rest)
        _forget(trial, gone)
    else:
        delete(trial, journal)


def _marked_in(journal: Journal, incident: str) -> list[str]:
    """Return the key of each mark that a fire can have. Those of a damaged one cannot be found."""
    with suppress(InputError):
        review = Reviews(journal).one(incident)
        keys = [item.key for item in review.digest.items] + [each.key for each in review.missed]
        return [*keys, review.listened_key]
    return []


def _forget(trial: Trial, fires: set[Fire]) -> None:
    """Delete the sound and the words that a trial keeps of these fires."""
    with trial.locked():
        plan = trial.plan()
        sounds = (x for x in trial.transmissions(plan) if any(fire.has(x) for fire in fires))
        files = {file for sound in sounds for file in (sound.file, *sound.rest)}
        for number in range(len(plan.sources)):
            if cut := trial.cut(number):
                cut.sounds = [sound for sound in cut.sounds if sound.file not in files]
                trial.keep_cut(number, cut)
        for path in (trial.cache, *(trial.sounds / file for file in files)):
            path.unlink(missing_ok=True)


def _delete_fires(trial: Trial, journal: Journal, but: set[str]) -> None:
    clips = Clips(journal.database.folder).folder
    for fire in (x for x in journal.incidents() if x.trial == trial.id and x.id not in but):
        shutil.rmtree(clips / fire.id, ignore_errors=True)
        journal.delete_trial(fire.id)
    if not journal.incidents(only_open=True):  # It makes every other writer wait.
        journal.database.erase_deleted()
