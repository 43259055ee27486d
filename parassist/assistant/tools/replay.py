"""An incident on a virtual clock, from a scenario file or from recordings."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from parassist.assistant.people import typed_commands
from parassist.assistant.running.machine import IncidentMachine
from parassist.assistant.sound.to_action import heard
from parassist.incident import Incident, Refused
from parassist.incident import actions as a
from parassist.incident import events as e
from parassist.inputs import InputError, read_text
from parassist.radio.files import Recording
from parassist.radio.signalling import voices_in
from parassist.radio.transmission import Transmission
from parassist.radio.trunked import folder_transmissions
from parassist.reading.sentence_model import network
from parassist.speech.recogniser import Recogniser

MAX_HOURS = 72

_AUDIO = (".wav", ".flac", ".mp3", ".m4a", ".ogg")
_LINE = re.compile(r"(?:([0-9]{1,2}):)?([0-9]{1,4}):([0-5][0-9])\s+(\S.*)")


@dataclass(frozen=True)
class Cue:
    at: float
    what: str | Path | Transmission
    where: str  # For messages.


def read_scenario(path: Path) -> list[Cue]:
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


def cues_of(source: Path, talkgroup: str | None = None) -> Iterable[Cue]:
    if source.is_dir():
        sounds = folder_transmissions(source, talkgroup)
    elif source.suffix.lower() in _AUDIO or (source.is_file() and Recording(source).is_audio):
        sounds = Recording(source).cut_up()
    else:
        return read_scenario(source)
    # Like a live one, a recorded transmission is acted on when it ends.
    return (Cue(sound.spoken_at + sound.seconds, sound, str(source)) for sound in sounds)


def replay(
    start: e.IncidentStarted,
    cues: Iterable[Cue],
    recogniser: Recogniser,
    refused: Callable[[str], None],
) -> Iterator[e.Event]:
    """An action that the rules refuse is reported and passed over, as it would be live."""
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
                action = _action(what, cue.at, machine.state, recogniser)
                try:
                    yield from machine.do(action, now).events
                except Refused as refusal:
                    if not isinstance(action, a.Tick):
                        refused(f"{cue.where}: {refusal}")
        except InputError as error:
            raise InputError(f"{cue.where}: {error}") from error


def _parts(cue: Cue) -> Sequence[str | Transmission]:
    if isinstance(cue.what, str):
        return [cue.what]
    sounds = Recording(cue.what).transmissions(cue.at) if isinstance(cue.what, Path) else [cue.what]
    return [voice for sound in sounds for voice in voices_in(sound)]


def _action(
    what: str | Transmission, at: float, state: Incident, recogniser: Recogniser
) -> a.Action:
    if isinstance(what, Transmission):
        return heard(recogniser, what, state, what.spoken_at)
    action = typed_commands.interpret(what, state, at, recogniser.book)
    if isinstance(action, a.End):
        return replace(action, reason=action.reason or "the scenario ended it")
    return action
