"""This module cuts a trial's files and folders into transmissions, with their times and channels.

A recorder's folder gives both. A logger's file gives them in its name, as in
"Tac 2_2026-03-12_14-00-00.wav". A file with no time in its name is dated by when it was last
written, and is heard by itself.
"""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np

from parassist.inputs import InputError, tidy
from parassist.offline.replay import MAX_HOURS, is_recording, radio_ids, read_scenario
from parassist.private import create_private, private_folder
from parassist.radio.call_folders import calls_in, timed_transmissions
from parassist.radio.files import Recording, encode_audio
from parassist.radio.signalling import split_by_radio
from parassist.radio.transmission import Transmission
from parassist.roster import Roster
from parassist.trial.store import Cut, Plan, Sound, Trial

NOTABLE_LOSS = 1.0  # Seconds of damaged sound that are worth a warning.
LONGEST_CHANNEL = 40  # Characters.

# In a folder, files of these kinds are passed over without a word.
_PAPERS = (".csv", ".db", ".ini", ".json", ".jsonl", ".log", ".md", ".pdf", ".xlsx", ".xml")
_TIME = re.compile(
    r"(?<![0-9])((?:19|20)[0-9]{2})[-_.]?([01][0-9])[-_.]?([0-3][0-9])(?:[-_. Tt]{0,3}| at )"
    r"([0-2][0-9])[-_.:h]?([0-5][0-9])(?:[-_.:m]?([0-5][0-9])s?)?(Z?)(?![0-9])"
)


def sources_in(paths: list[Path]) -> list[Path]:
    """Return all that there is to hear, each once.

    A folder gives itself if it holds a recorder's calls, and also each other file in it that may be
    a recording or a scenario.
    """
    found: list[Path] = []
    for path in (each.absolute() for each in paths):
        if not path.is_dir():
            found.append(path)
            continue
        calls, inside = calls_in(path), sorted(x for x in path.rglob("[!.]*") if x.is_file())
        # Beside a recorder's calls, audio whose record is damaged is still one of them.
        calls |= {x.with_suffix("") for x in inside if calls and x.suffix.lower() == ".json"}
        files = [
            x for x in inside if x.with_suffix("") not in calls and x.suffix.lower() not in _PAPERS
        ]
        clips = {clip for file in files if file.suffix == ".txt" for clip in _clips_of(file)}
        found += [path] * bool(calls or not files) + [x for x in files if x.resolve() not in clips]
    return [*dict.fromkeys(found)]


def _clips_of(scenario: Path) -> list[Path]:
    with suppress(InputError):
        return [cue.what.resolve() for cue in read_scenario(scenario) if isinstance(cue.what, Path)]
    return []


def needs_hearing(source: Path) -> bool:
    """Return whether a source has sound in it, and so needs the speech models."""
    return bool(_clips_of(source)) if is_scenario(source) else source.exists()


def is_scenario(source: Path) -> bool:
    """Return whether a source is text. Any other file is taken for a recording, perhaps damaged."""
    with suppress(OSError), source.open("rb") as file:
        head = file.read(4096)
        is_marked = head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        is_text = source.suffix.lower() == ".txt" or is_marked or b"\0" not in head
        return is_text and not is_recording(source)
    return False


class Callbacks(NamedTuple):
    """These callbacks are told how the cutting goes."""

    warn: Callable[[str], None]
    leave_out: Callable[[str], None]  # It is told why a call cannot be heard.
    progress: Callable[[float], None]  # It is told the share that is done.


def cut(trial: Trial, plan: Plan, number: int, tell: Callbacks) -> Cut:
    """Cut one of the plan's sources into transmissions, and save each.

    The recording is read as a stream, so its length costs no memory.
    """
    source, found = plan.sources[number], Cut()
    if source.is_dir():
        talkgroups = (plan.talkgroup or "").replace(",", " ").split()
        timeline, radios = "", radio_ids(Roster(plan.riding_list.units))
        found.began, seconds, heard = timed_transmissions(
            source, talkgroups, radios, tell.warn, tell.leave_out
        )
    else:
        recording = Recording(source)
        if (seconds := recording.seconds) > MAX_HOURS * 3600:
            raise InputError(f"{source} is too long: a file may have up to {MAX_HOURS} hours.")
        found.began, timeline, channel = _when_and_where(plan, source, seconds)
        heard = _in_file(recording, channel, tell.warn)
        found.ended = found.began + seconds
    private_folder(trial.sounds)
    for sound in (part for each in heard for part in split_by_radio(each)):
        trial.check_room()
        file = f"{number}-{len(found.sounds)}.flac"
        (trial.sounds / file).unlink(missing_ok=True)
        create_private(trial.sounds / file, encode_audio(sound.samples))
        at = round(found.began + max(sound.spoken_at, 0), 2)
        facts = {key: getattr(sound, key) for key in ("channel", "radio_id", "flaw", "emergency")}
        found.sounds.append(
            Sound(file=file, at=at, seconds=sound.seconds, timeline=timeline, **facts)
        )
        tell.progress(min(1.0, sound.spoken_at / (seconds or float("inf"))))
    if not found.sounds:
        raise InputError(f"{source} holds no radio traffic.")
    return found


def _in_file(
    recording: Recording, channel: str | None, warn: Callable[[str], None]
) -> Iterator[Transmission]:
    """Yield a file's transmissions, with a channel for each track. Then warn of any damage."""
    for sound in recording.cut_up(names_tracks=True):
        yield replace(sound, channel=" ".join(filter(None, (channel, sound.channel))) or None)
    if recording.lost > NOTABLE_LOSS:
        warn(f"{recording.name} is damaged or cut short. Only the rest of it is heard.")


def _when_and_where(plan: Plan, file: Path, seconds: float) -> tuple[float, str, str | None]:
    """Return when a file began, the timeline that it is on, and the name of its channel."""
    if (named := _time_in(file.stem)) is not None:
        return named[0], "", _channel(named[1])
    if not plan.together:
        twins = [each for each in plan.sources if each.name == file.name]
        return written_at(file, seconds), file.name + "'" * twins.index(file), None
    first = next(x for x in plan.sources if x.is_file() and _time_in(x.stem) is None)
    return written_at(first, 0), "together", _channel(file.stem)


def written_at(file: Path, seconds: float) -> float:
    """Return when a file of this length was begun, going by when it was last written."""
    return float(round(max(file.stat().st_mtime - seconds, 86400)))


def _time_in(name: str) -> tuple[float, str] | None:
    """Return the first date and time in a file's name, if there is one, and the rest of the name.

    It is local time, unless it ends in Z. Any other time, such as that of the end, is dropped.
    """
    for match in _TIME.finditer(name):
        with suppress(ValueError, OverflowError, OSError):
            *parts, zone = match.groups("")
            year, month, day, hour, minute, second = (int(each or 0) for each in parts)
            time = datetime(year, month, day, hour, minute, second, tzinfo=UTC if zone else None)
            return time.timestamp(), _TIME.sub(" ", name)
    return None


def _channel(name: str) -> str | None:
    return tidy(name.replace("_", " ")).strip(" -.")[:LONGEST_CHANNEL].strip() or None


def transmission(trial: Trial, sound: Sound, zero: float = 0.0) -> Transmission:
    """Load a sound, as a transmission that is timed from `zero`."""
    parts = (Recording(trial.sounds / file) for file in (sound.file, *sound.rest))
    samples = np.concatenate([part.transmissions(0)[0].samples for part in parts])
    facts = sound.channel, sound.radio_id, sound.flaw, sound.emergency
    return Transmission(samples, round(sound.at - zero, 2), *facts)
