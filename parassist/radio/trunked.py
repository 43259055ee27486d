"""Recorded calls from a trunked system: the Rdio Scanner upload, and trunk-recorder's folders."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from parassist.inputs import InputError, read_text, tidy
from parassist.radio.files import read_audio
from parassist.radio.transmission import RATE, Samples, Transmission

MOST_SPEAKERS = 100
_AUDIO = (".wav", ".flac", ".m4a", ".mp3")


class Incomplete(InputError):
    """Its message is what the protocol requires, word for word."""

    def __init__(self, lacking: str) -> None:
        super().__init__(f"Incomplete call data: no {lacking}")


@dataclass(frozen=True)
class Speaker:
    position: float
    radio_id: str | None
    emergency: bool = False


@dataclass(frozen=True)
class Call:
    system: str
    talkgroup: str
    patches: tuple[str, ...]
    started: float  # Seconds since 1970, by the sender's clock.
    speakers: tuple[Speaker, ...]

    def transmissions(self, samples: Samples, began: float, channel: str) -> Iterator[Transmission]:
        """One call joins several transmissions. `began` is its start by the caller's clock."""
        speakers = [s for s in self.speakers if s.position * RATE < len(samples)] or [
            Speaker(0, None)
        ]
        starts = [0, *(int(speaker.position * RATE) for speaker in speakers[1:])]
        for speaker, start, end in zip(speakers, starts, [*starts[1:], len(samples)], strict=True):
            if end > start:
                part, at = samples[start:end], began + start / RATE
                yield Transmission(part, at, channel, speaker.radio_id, emergency=speaker.emergency)


def read_upload(fields: Mapping[str, str], has_audio: bool) -> Call:
    talkgroup, system = _identifier(fields.get("talkgroup")), _identifier(fields.get("system"))
    started = _time(fields.get("dateTime", ""))
    if talkgroup is None:
        raise Incomplete("talkgroup")
    if not has_audio:
        raise Incomplete("audio")
    if started is None:
        raise Incomplete("datetime")
    if system is None:
        raise Incomplete("system")
    speakers = _speakers(fields.get("sources", "")) or (
        Speaker(0, _identifier(fields.get("source"))),
    )
    patches = tuple(re.findall(r"[0-9]{1,12}", fields.get("patches", ""))[:MOST_SPEAKERS])
    return Call(system, talkgroup, patches, started, speakers)


def _identifier(value: object) -> str | None:
    """Zero and below mean unknown."""
    text = tidy(str(value or ""))
    return text.lstrip("0") or None if re.fullmatch(r"[0-9]{1,12}", text) else None


def _time(text: str) -> float | None:
    try:
        if re.fullmatch(r"[0-9]{1,14}(\.[0-9]+)?", text.strip()):
            seconds = float(text)
            return (seconds / 1000 if seconds > 1e11 else seconds) or None
        moment = datetime.fromisoformat(text.strip())
        return (moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp()
    except (ValueError, OverflowError):
        return None


def _speakers(text: str) -> tuple[Speaker, ...]:
    """By pattern and not as JSON, because trunk-recorder leaves quotes in tags unescaped."""
    found = []
    for entry in text.split("{")[1 : MOST_SPEAKERS + 1]:
        values = dict(
            reversed(
                re.findall(
                    r'"(pos|src|emergency)"\s*:\s*"?(-?[0-9]{1,12}(?:\.[0-9]{1,20})?|true)', entry
                )
            )
        )
        if re.fullmatch(r"[0-9.]+", values.get("pos", "")):
            emergency = values.get("emergency", "0") != "0"
            found.append(Speaker(float(values["pos"]), _identifier(values.get("src")), emergency))
    found.sort(key=lambda speaker: speaker.position)
    # A radio that is listed twice in a row is one transmission.
    return tuple(
        speaker
        for before, speaker in zip([None, *found], found, strict=False)
        if before is None or before.radio_id != speaker.radio_id or speaker.emergency
    )


def read_folder(folder: Path) -> list[tuple[Call, Path]]:
    """Every call under a trunk-recorder folder, in the order spoken."""
    calls = []
    for path in sorted(folder.rglob("*.json")):
        audio = next((p for suffix in _AUDIO if (p := path.with_suffix(suffix)).is_file()), None)
        if audio is None:
            raise InputError(f"{path} has no audio file beside it.")
        try:
            facts = json.loads(read_text(path, "call record"))
            started, talkgroup = float(facts["start_time"]), str(facts["talkgroup"])
            speakers = _speakers(json.dumps(facts.get("srcList", []))) or (Speaker(0, None),)
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path} is not a trunk-recorder call record.") from error
        if not math.isfinite(started):
            raise InputError(f"{path} has no usable start_time.")
        if facts.get("emergency") and not any(speaker.emergency for speaker in speakers):
            speakers = (Speaker(0, speakers[0].radio_id, True), *speakers[1:])
        calls.append((Call("", talkgroup, (), started, speakers), audio))
    if not calls:
        raise InputError(f"{folder} holds no trunk-recorder calls: audio, each with a .json file.")
    return sorted(calls, key=lambda pair: pair[0].started)


def folder_transmissions(folder: Path, talkgroup: str | None) -> Iterator[Transmission]:
    """Timed from the first call."""
    calls = [pair for pair in read_folder(folder) if talkgroup in (None, pair[0].talkgroup)]
    if not calls:
        raise InputError(f"{folder} has no calls on talkgroup {talkgroup}.")
    for call, audio in calls:
        yield from call.transmissions(
            read_audio(audio), call.started - calls[0][0].started, call.talkgroup
        )
