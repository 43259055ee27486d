"""This module reads a trunked system's recorded calls, from uploads and from folders.

The uploads are in Rdio Scanner's format, and the folders are trunk-recorder's.
"""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from parassist.inputs import InputError, read_text, tidy
from parassist.radio.activity import Segmenter
from parassist.radio.files import Recording, Track
from parassist.radio.transmission import RATE, Transmission

MOST_OVERS = 5000
LONGEST_CALL = 2 * 3600
LONGEST_OVER = 30  # Seconds. A longer over is cut at its pauses.
# A radio that keys again within this many seconds continues its over. Timestamps are whole seconds.
SAME_BREATH = 2.0

_AUDIO = (".wav", ".flac", ".m4a", ".mp3")
_NUMBER = re.compile(r'"(pos|src|time|emergency)"\s*:\s*"?(-?[0-9]{1,12}(?:\.[0-9]{1,20})?|true)')


class Incomplete(InputError):
    """This error says that an upload lacks a field, in the protocol's exact words."""

    def __init__(self, lacking: str) -> None:
        super().__init__(f"Incomplete call data: no {lacking}")


@dataclass(frozen=True)
class Over:
    """An over is one keying of a radio, within a call."""

    position: float  # Seconds into the sound, from which the gaps between overs are left out.
    started: float  # Seconds since 1970, by the sender's clock.
    radio_id: str | None
    emergency: bool = False


@dataclass(frozen=True)
class Call:
    """A call is the overs on one talkgroup that a trunked recorder has joined into one file."""

    system: str
    talkgroup: str
    patches: tuple[str, ...]
    started: float
    overs: tuple[Over, ...]
    emergency: bool = False  # Someone's button was pressed. Only a folder's record says so.

    def transmissions(self, track: Track, channel: str) -> Iterator[Transmission]:
        """Cut the call's sound into a transmission for each over, timed by the sender's clock.

        An emergency that belongs to no over comes first, as a silent transmission.
        """
        overs = [over for over in self.overs if over.position * RATE < len(track)]
        starts = [int(over.position * RATE) for over in overs]
        if self.emergency:
            yield Transmission(
                np.zeros(RATE // 4, np.float32), self.started, channel, None, None, True
            )
        for over, start, end in zip(overs, starts, [*starts[1:], len(track)], strict=True):
            flaw = track.flaw(start, end)
            whole = Transmission(
                track.samples[start:end], over.started, channel, over.radio_id, flaw, over.emergency
            )
            if whole.seconds > LONGEST_OVER:
                yield from _cut_up(whole, [at - start for at, _ in track.losses])
            elif end > start:
                yield whole


def _cut_up(whole: Transmission, damaged: list[int]) -> Iterator[Transmission]:
    """Cut a long over at its pauses. `damaged` lists the samples at which sound was lost."""
    segmenter = Segmenter(whole.channel)
    segmenter.radio_id = whole.radio_id
    if whole.emergency:
        yield replace(whole, samples=np.zeros(RATE // 4, np.float32))
    for start in range(0, len(whole.samples), RATE):
        if any(start <= at <= start + RATE for at in damaged):
            segmenter.note_loss()
        second = whole.samples[start : start + RATE]
        yield from segmenter.feed(second, whole.spoken_at + (start + len(second)) / RATE)
    segmenter.note_stop()
    yield from segmenter.flush()


def read_upload(fields: Mapping[str, str], has_audio: bool) -> Call:
    """Return the call that an Rdio Scanner upload describes.

    Raise Incomplete if it lacks a part.
    """
    talkgroup, started = (
        identifier(fields.get("talkgroup")),
        _parse_time(fields.get("dateTime", "")),
    )
    if talkgroup is None:
        raise Incomplete("talkgroup")
    if not has_audio:
        raise Incomplete("audio")
    if started is None:
        raise Incomplete("datetime")
    if (system := system_of(fields)) is None:
        raise Incomplete("system")
    lists = fields.get("sources", ""), fields.get("frequencies", "")
    overs = _overs(started, *lists, identifier(fields.get("source")))
    patches = tuple(re.findall(r"[0-9]{1,12}", fields.get("patches", ""))[:100])
    return Call(system, talkgroup, patches, started, overs)


def system_of(fields: Mapping[str, str]) -> str | None:
    """Return an upload's system number, or None if it has no valid one.

    Zero is valid, because both programs that upload send it until they are told otherwise.
    """
    system = fields.get("system", "").strip()
    return system if re.fullmatch(r"[0-9]{1,12}", system) else None


def identifier(value: object) -> str | None:
    """Return a radio's or a talkgroup's ID without leading zeros, or None if it is unknown.

    Zero and below mean unknown.
    """
    text = tidy(str(value or ""))
    return text.lstrip("0") or None if re.fullmatch(r"[0-9]{1,12}", text) else None


def _parse_time(text: str) -> float | None:
    """Parse seconds or milliseconds since 1970, or an ISO date, into seconds since 1970."""
    try:
        if re.fullmatch(r"[0-9]{1,14}(\.[0-9]+)?", text.strip()):
            seconds = float(text)
            return (seconds / 1000 if seconds > 1e11 else seconds) or None
        moment = datetime.fromisoformat(text.strip())
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return None


def _entries_by_position(text: str) -> dict[float, dict[str, str]]:
    """Parse a list of sources or frequencies, keyed by each entry's position in the sound.

    This uses a pattern and not a JSON parser, because trunk-recorder leaves quotes in tags
    unescaped.
    """
    found = (dict(reversed(_NUMBER.findall(x))) for x in text.split("{")[1 : MOST_OVERS + 1])
    return {round(float(x["pos"]), 2): x for x in found if x.get("pos", "-")[0].isdigit()}


def _overs(
    started: float, sources: str, frequencies: str, source: str | None = None
) -> tuple[Over, ...]:
    """Work out a call's overs from its two lists.

    `sources` says which radio keyed at each position. Either list may say when.
    """
    speakers, stamps = _entries_by_position(sources), _entries_by_position(frequencies)
    first = speakers[min(speakers)] if speakers else {}
    overs = [Over(0.0, started, identifier(first.get("src")) or source)]
    last = overs[0]
    for position in sorted({*speakers, *stamps}):
        entry = stamps.get(position, {}) | speakers.get(position, {})
        earliest = last.started + position - last.position
        stamp = _parse_time(entry.get("time", "")) or 0.0
        last = Over(
            position,
            stamp if stamp > earliest - SAME_BREATH else earliest,
            identifier(entry.get("src")) if position in speakers else last.radio_id,
            entry.get("emergency", "0") != "0",
        )
        is_same_radio = last.radio_id == overs[-1].radio_id and (last.radio_id or not stamp)
        if position == 0:
            overs = [last]
        elif last.emergency or not is_same_radio or last.started - earliest >= SAME_BREATH:
            overs.append(last)
    return tuple(overs)


def read_folder(folder: Path) -> list[tuple[Call, Path]]:
    """Return every call under a trunk-recorder folder, with its audio file, in the order spoken."""
    calls = []
    for path in sorted(folder.rglob("*.json")):
        audio = next((p for suffix in _AUDIO if (p := path.with_suffix(suffix)).is_file()), None)
        if audio is None:
            raise InputError(f"{path} has no audio file beside it.")
        try:
            facts = json.loads(read_text(path, "call record"))
            started, talkgroup = float(facts["start_time"]), str(facts["talkgroup"])
            lists = [json.dumps(facts.get(name, [])) for name in ("srcList", "freqList")]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} is not a trunk-recorder call record.") from error
        if not math.isfinite(started):
            raise InputError(f"{path} has no usable start_time.")
        overs = _overs(started, *lists)
        is_unclaimed = bool(facts.get("emergency")) and not any(each.emergency for each in overs)
        calls.append((Call("", talkgroup, (), started, overs, is_unclaimed), audio))
    if not calls:
        raise InputError(f"{folder} holds no trunk-recorder calls: audio, each with a .json file.")
    return sorted(calls, key=lambda pair: pair[0].started)


def folder_transmissions(folder: Path, talkgroup: str | None) -> Iterator[Transmission]:
    """Yield the transmissions in a trunk-recorder folder, timed from the first call."""
    calls = [pair for pair in read_folder(folder) if talkgroup in (None, pair[0].talkgroup)]
    if not calls:
        raise InputError(f"{folder} has no calls on talkgroup {talkgroup}.")
    for call, audio in calls:
        for track in Recording(audio).tracks(LONGEST_CALL):
            for sound in call.transmissions(track, call.talkgroup):
                yield replace(sound, spoken_at=sound.spoken_at - calls[0][0].started)
