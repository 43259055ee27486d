"""This module reads a folder of recorded calls, as trunk-recorder or SDRTrunk leaves it.

trunk-recorder writes a JSON record beside each call. SDRTrunk puts what it knows in a file's name.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from parassist.inputs import InputError, read_text
from parassist.radio.call_forms import read_record
from parassist.radio.decimal_ids import DecimalIds
from parassist.radio.files import Recording, Track
from parassist.radio.origins import CONVENTIONAL, NO_TALKGROUP, Origin, Origins, Wanted, identifier
from parassist.radio.transmission import Transmission
from parassist.radio.trunked import LONGEST_CALL, NO_SOUND, Call, Over

_AUDIO = (".wav", ".flac", ".m4a", ".mp3")  # The best first, since a call may be kept in two.
_UNDATED = -1.0  # An encrypted call's record may give its time as 0.
# As in 20261225_041000_County_Site1_Fire__TO_1201_FROM_7105.
_SDRTRUNK = re.compile(r"([0-9]{8}_[0-9]{6})_?(.*?)(?:_TO_((?:(?!_TO_).)*?))?(?:_FROM_(.*))?")

Warn = Callable[[str], object]


class _Filed(NamedTuple):
    """This is a call on disk."""

    call: Call
    path: Path  # Its audio, or its record if it has none.
    is_timed_by_its_end: bool = False


def folder_transmissions(
    folder: Path, talkgroups: Sequence[str], radios: Collection[str], warn: Warn
) -> Iterator[Transmission]:
    """Return a folder's transmissions in the order that they end, timed from the first call.

    With `talkgroups`, only calls on those or patched to them are read. `radios` are the roster's
    radio IDs. `warn` is told of each wanted call that cannot be heard.
    """
    return timed_transmissions(folder, talkgroups, radios, warn)[2]


def timed_transmissions(
    folder: Path,
    talkgroups: Sequence[str],
    radios: Collection[str],
    warn: Warn,
    on_damage: Warn | None = None,
) -> tuple[float, float, Iterator[Transmission]]:
    """Return when a folder's first call began, the seconds until its last, and its transmissions.

    A damaged call record raises `InputError`, unless there is an `on_damage` to tell of it. Then
    the files that are no part of a call are the caller's to deal with too.
    """
    calls = _wanted(list(_read_folder(folder, warn, on_damage)), folder, talkgroups, warn)
    began, last = (calls[index][1].call.started for index in (0, -1))
    return began, last - began, _transmissions(calls, radios, warn)


def calls_in(folder: Path) -> set[Path]:
    """Return the path of each recorder's call in a folder, at any depth, without its suffix."""
    return {each.path.with_suffix("") for each in _read_folder(folder, warn=bool, on_damage=bool)}


def _transmissions(
    calls: list[tuple[str, _Filed]], radios: Collection[str], warn: Warn
) -> Iterator[Transmission]:
    origins = {channel: Origins(channel, Wanted()) for channel, _ in calls}
    for channel, each in calls:
        origins[channel].note(each.call.origin)
    for clash in filter(None, (each.clash for each in origins.values())):
        warn(f"{clash} Replay a folder that holds only one of them.")
    began, ids = calls[0][1].call.started, DecimalIds()
    held: list[Transmission] = []  # These may end after a transmission of a later call.
    for channel, (call, path, _) in calls:
        while held and held[0].spoken_at + held[0].seconds <= call.started - began:
            yield held.pop(0)
        foreign = origins[channel].flaw(call.origin)
        for track in _tracks(call, path, warn):
            for sound in call.transmissions(track, channel):
                timed = replace(
                    sound, spoken_at=sound.spoken_at - began, flaw=sound.flaw or foreign
                )
                held.append(ids.as_on_roster(timed, radios))
        held.sort(key=lambda sound: sound.spoken_at + sound.seconds)
    yield from held


def _wanted(
    everything: list[_Filed], folder: Path, talkgroups: Sequence[str], warn: Warn
) -> list[tuple[str, _Filed]]:
    """Return each wanted call with its channel, in the order that they began."""
    if not everything:
        raise InputError(
            f"{folder} holds no trunk-recorder calls: audio, each with a .json file."
            " Nor does it hold recordings as SDRTrunk names them."
        )
    wanted = [identifier(each) or each for each in talkgroups]
    calls = []
    for each in everything:
        own = each.call.talkgroup
        patched = (talkgroup for talkgroup in wanted if talkgroup in each.call.patches)
        if channel := own if own in wanted or not wanted else next(patched, None):
            calls.append((channel, _timed_by_its_start(each)))
    if not calls:
        raise InputError(f"{folder} has no calls on talkgroup {' or '.join(talkgroups)}.")
    heard = {x for _, each in calls for x in (each.call.talkgroup, *each.call.patches)}
    for talkgroup in (each for each in wanted if each not in heard):
        warn(f"{folder} has no calls on talkgroup {talkgroup}.")
    first = min((x.call.started for _, x in calls if x.call.started != _UNDATED), default=0.0)
    dated = [(name, _moved(x, first) if x.call.started == _UNDATED else x) for name, x in calls]
    return sorted(dated, key=lambda pair: pair[1].call.started)


def _timed_by_its_start(filed: _Filed) -> _Filed:
    """Return the call with its true start. SDRTrunk's time is when it saved the finished call."""
    if not filed.is_timed_by_its_end:
        return filed
    tracks = _tracks(filed.call, filed.path, warn=bool)  # A failure is told when it is heard.
    return _moved(filed, filed.call.started - tracks[0].seconds)


def _moved(filed: _Filed, started: float) -> _Filed:
    overs = tuple(replace(over, started=started + over.position) for over in filed.call.overs)
    return _Filed(replace(filed.call, started=started, overs=overs), filed.path)


def _tracks(call: Call, path: Path, warn: Warn) -> list[Track]:
    """Return a call's sound. If it has none that can be read, say so and return an empty track."""
    if path.suffix.lower() not in _AUDIO:
        cause = f"{path} is an encrypted call." if call.encrypted else f"{path} has no audio file."
    else:
        try:
            return Recording(path).tracks(LONGEST_CALL)
        except InputError as error:
            cause = str(error)
    warn(f"{cause} What was said on talkgroup {call.talkgroup} is not heard.")
    return [NO_SOUND]


def _read_folder(folder: Path, warn: Warn, on_damage: Warn | None) -> Iterator[_Filed]:
    """Yield every call under a folder, and warn of files that are no part of one."""
    files: dict[Path, dict[str, Path]] = {}
    for path in sorted(folder.rglob("*")):
        if path.suffix.lower() in (".json", *_AUDIO) and not path.name.startswith("."):
            files.setdefault(path.with_suffix(""), {})[path.suffix.lower()] = path
    strays = []
    for stem, kinds in files.items():
        audio = next((kinds[suffix] for suffix in _AUDIO if suffix in kinds), None)
        if record := kinds.get(".json"):
            try:
                call = _from_record(record, has_audio=bool(audio))
            except InputError as error:
                if not on_damage:
                    raise
                on_damage(f"{error} That call is left out.")
                continue
            if call:
                yield _Filed(call, audio or record)
                continue
        elif audio and (call := _from_name(stem.name)):
            yield _Filed(call, audio, is_timed_by_its_end=True)
            continue
        strays.append(audio or record)
    if strays and len(strays) < len(files) and not on_damage:
        more = f", with {len(strays) - 1} more like it" * (len(strays) > 1)
        warn(f"{strays[0]} is left out{more}: nothing gives its talkgroup and time.")


def _from_record(path: Path, has_audio: bool) -> Call | None:
    """Return the call in a JSON file, or None if it is some other file, with no audio beside it."""
    try:
        return read_record(read_text(path, "call record"), 0.0 if has_audio else _UNDATED)
    except InputError as error:
        if not has_audio:
            return None
        cause = str(error).removesuffix(".")
        raise InputError(f"{path} is not a trunk-recorder call record. {cause}.") from error


def _from_name(name: str) -> Call | None:
    """Return the call that an SDRTrunk recording's name describes, or None for any other name."""
    if not (match := _SDRTRUNK.fullmatch(name)):
        return None
    stamp, place, to, speaker = match.groups("")
    try:
        saved = datetime.strptime(stamp, "%Y%m%d_%H%M%S").astimezone().timestamp()
    except (ValueError, OverflowError, OSError):
        return None
    # A patch is "P" and its number, then its talkgroups, and then "RA" and its radios.
    listed = re.findall("[0-9]+", re.split("RA|_V[0-9]|_TONES|_WITH", to)[0])
    talkgroup, *patches = [identifier(x) or NO_TALKGROUP for x in listed] or [NO_TALKGROUP]
    # The place is the system, the site and the channel. No frequency tells conventional ones apart.
    origin = Origin.of(place.strip("_") if talkgroup in CONVENTIONAL else place.split("_")[0])
    over = Over(0.0, saved, identifier(re.split("[_ ]", speaker)[0]))
    return Call(talkgroup, saved, (over,), origin, tuple(patches) if to.startswith("P") else ())
