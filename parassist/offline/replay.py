"""This module replays an incident on a virtual clock, from a scenario file or from recordings."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from parassist.commands import typed_commands
from parassist.incident import Refused
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.incident.rules.channels import MOST_CHANNELS
from parassist.inputs import InputError, read_text
from parassist.live.incidents.machine import IncidentMachine, Outcome
from parassist.live.listening import to_action
from parassist.radio.call_folders import folder_transmissions
from parassist.radio.files import Recording
from parassist.radio.signalling import split_by_radio
from parassist.radio.transmission import Samples, Transmission
from parassist.roster import Roster
from parassist.understanding.hearing import second_opinion
from parassist.understanding.hearing.recogniser import Recogniser
from parassist.understanding.reading.sentence_model import network

MAX_HOURS = 72

_AUDIO = (".wav", ".flac", ".mp3", ".m4a", ".ogg")
_LINE = re.compile(r"(?:([0-9]{1,2}):)?([0-9]{1,4}):([0-5][0-9])\s+(\S.*)")

SaveClip = Callable[[Samples], tuple[str, str]]  # It returns the clip's name and digest.

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Cue:
    """A cue is one timed input to a replay: a typed line, an audio file or a transmission."""

    at: float
    what: str | Path | Transmission
    where: str  # The file and line that it came from, for error messages.


def read_scenario(path: Path) -> list[Cue]:
    """Read a scenario file, whose lines are like "20:10 Sector 1 PAR" or "20:15 @reply.wav"."""
    cues: list[Cue] = []
    for number, line in enumerate(read_text(path, "scenario").split("\n"), start=1):
        where = f"{path}, line {number}"
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        match = _LINE.fullmatch(line.strip())
        if not match:
            raise InputError(f'{where}: expected a time and words, like "20:10 Sector 1 PAR".')
        at = int(match[1] or 0) * 3600 + int(match[2]) * 60 + int(match[3])
        if cues and at < cues[-1].at:
            raise InputError(f"{where}: its time is earlier than the line before it.")
        text = match[4]
        is_audio = text.startswith("@")
        cues.append(
            Cue(at, path.parent / text[1:].strip().replace("\\", "/") if is_audio else text, where)
        )
    if not cues:
        raise InputError(f"The scenario {path} has no lines.")
    return cues


def cues_of(
    source: Path,
    talkgroup: str | None = None,
    roster: Roster | None = None,
    warn: Callable[[str], object] = log.warning,
) -> Iterable[Cue]:
    """Return the cues in a folder of recordings, one long recording, or a scenario file.

    The rest is for a folder: its wanted talkgroups with commas between, the roster that its radio
    IDs are matched to, and whom to tell of calls that cannot be heard.
    """
    if source.is_dir():
        talkgroups = (talkgroup or "").replace(",", " ").split()
        sounds = folder_transmissions(source, talkgroups, radio_ids(roster or Roster(())), warn)
    elif is_recording(source):
        sounds = Recording(source).cut_up()
    else:
        return read_scenario(source)
    # Like a live one, a recorded transmission is acted on when it ends.
    return (Cue(sound.spoken_at + sound.seconds, sound, str(source)) for sound in sounds)


def is_recording(file: Path) -> bool:
    """Return whether a file is audio, or is named as if it were."""
    return file.suffix.lower() in _AUDIO or (file.is_file() and Recording(file).is_audio)


def radio_ids(roster: Roster) -> set[str]:
    """Return the ID of every radio that a roster lists."""
    radios = {radio for unit in roster.units for radio in unit.radio_ids}
    return radios | {x.radio_id for unit in roster.units for x in unit.members if x.radio_id}


def replay(
    start: e.IncidentStarted,
    cues: Iterable[Cue],
    recogniser: Recogniser,
    refused: Callable[[str], object],
    get_ready: Callable[[], object] = bool,
    save_clip: SaveClip | None = None,
) -> Iterator[e.Event]:
    """Run the cues through an incident, and yield its events.

    An action that the rules refuse is reported to `refused`, and skipped. `get_ready` is called
    only before sound is heard, since a typed scenario needs no speech model.
    """
    machine, now = IncidentMachine([start]), 0.0
    yield start
    if problem := network.problem():
        yield from machine.do(a.NoteHealth("sentence model", problem), now).events
    for cue in cues:
        now = max(now, cue.at)
        if now > MAX_HOURS * 3600:
            raise InputError(f"{cue.where}: a replay lasts at most {MAX_HOURS} hours.")
        while machine.due is not None and machine.due <= now:
            yield from machine.do(a.Tick(), machine.due).events
        try:
            for what in _parts(cue):
                action = (
                    _typed_action(what, cue.at, machine, recogniser)
                    if isinstance(what, str)
                    else what
                )
                try:
                    if isinstance(action, Transmission):
                        get_ready()
                        if action.channel and len(machine.state.channels) < MOST_CHANNELS:
                            yield from machine.do(a.ChangeChannels((action.channel,)), now).events
                        for outcome in hear(action, machine, now, recogniser, save_clip):
                            yield from outcome.events
                    else:
                        yield from machine.do(action, now).events
                except Refused as refusal:
                    if not isinstance(action, a.Tick):
                        refused(f"{cue.where}: {refusal}")
        except InputError as error:
            raise InputError(f"{cue.where}: {error}") from error


def _parts(cue: Cue) -> Sequence[str | Transmission]:
    """Return a cue's typed line, or its sound split into one transmission for each radio."""
    if isinstance(cue.what, str):
        return [cue.what]
    sounds = Recording(cue.what).transmissions(cue.at) if isinstance(cue.what, Path) else [cue.what]
    return [part for sound in sounds for part in split_by_radio(sound)]


def hear(
    sound: Transmission,
    machine: IncidentMachine,
    now: float,
    recogniser: Recogniser,
    save_clip: SaveClip | None = None,
) -> Iterator[Outcome]:
    """Apply a transmission to the incident, and yield the outcome of each listener's hearing.

    Unlike in a live incident, the second listener takes no time.
    """
    state, at = machine.state, sound.spoken_at
    first = to_action.first_hearing(recogniser, sound, state, at)
    is_wanted = recogniser.wants_second(first)
    held = second_opinion.alarms_to_hold(first) if is_wanted else ()
    reading = second_opinion.without_held(first, held)
    clip, digest = save_clip(sound.samples) if save_clip else (None, None)
    action = replace(to_action.heard(reading, sound, state, at), clip=clip, clip_digest=digest)
    outcome = machine.do(action, now)
    yield outcome
    if is_wanted and machine.state.ended_at is None:
        change = recogniser.hear_again_or_warn(sound.samples, first, held)
        more = to_action.added(change, sound, state, at)
        if again := to_action.heard_again(outcome.events, change, more):
            yield machine.do(again, now)


def _typed_action(
    line: str, at: float, machine: IncidentMachine, recogniser: Recogniser
) -> a.Action:
    """Return the action for a typed line. An /end gets a reason, so that it is not refused."""
    action = typed_commands.interpret(line, machine.state, at, recogniser.book)
    if isinstance(action, a.End):
        return replace(action, reason=action.reason or "the scenario ended it")
    return action
