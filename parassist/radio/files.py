"""This module reads audio files of any format and rate that FFmpeg knows, and writes clips.

A file may hold several radios, so each of its tracks is read separately.
"""

import heapq
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import av
import numpy as np
import soundfile
from av.container import InputContainer

from parassist.inputs import InputError
from parassist.radio.activity import Segmenter
from parassist.radio.gaps import HARMLESS_LOSS, stops_in_speech
from parassist.radio.tracks import MOST_CHANNELS, distinct_channels
from parassist.radio.transmission import CUT_OFF, RATE, Samples, Transmission

MAX_SECONDS = 300  # For one transmission. A long recording is streamed by `cut_up`.
SPOILT_TAIL = 0.15  # Seconds. An encoder that is stopped spoils its last frame or two.
# Tracks are simultaneous. Each is timed this many seconds before the previous one, so that no
# track can be taken as the answer to another.
TRACK_STEP = 0.001

# PyAV 19 dropped this argument, and no longer needs it.
_IGNORE_BAD_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
)
# These formats are refused, because they make FFmpeg open other files, addresses or scripts.
_PLAYLISTS = {"avisynth", "concat", "dash", "hls", "imf", "lavfi", "sap", "sdp", "vapoursynth"}
_PLAYLISTS |= {"rtp", "rtsp"}
_OPTIONS = {
    "format_whitelist": ",".join(sorted(av.formats_available - _PLAYLISTS)),
    "protocol_whitelist": "none",
}


@dataclass(frozen=True)
class Track:
    """A track is one channel of a recording, with the places where its sound was damaged."""

    samples: Samples
    losses: tuple[tuple[int, float], ...] = ()  # Each damaged place: its sample, and seconds lost.

    def flaw(self, start: int, end: int) -> str | None:
        """Return CUT_OFF if the sound between two samples is damaged or stops in mid-speech."""
        inside = sum(lost for at, lost in self.losses if start <= at <= end and at < len(self))
        tail = sum(lost for at, lost in self.losses if at == len(self) <= end)
        is_damaged = inside > HARMLESS_LOSS or tail > SPOILT_TAIL
        return CUT_OFF if is_damaged or stops_in_speech(self.samples[start:end]) else None

    @property
    def seconds(self) -> float:
        return len(self) / RATE

    def __len__(self) -> int:
        return len(self.samples)


class Recording:
    """A recording is an audio file, on disk or uploaded, that is decoded when it is needed."""

    def __init__(self, source: Path | bytes, name: str = "The upload") -> None:
        self._source, self.name = source, str(source) if isinstance(source, Path) else name
        self.lost = 0.0  # The seconds that `cut_up` has found to be damaged or missing.

    def transmissions(self, spoken_at: float) -> list[Transmission]:
        """Return the recording as one transmission for each of its tracks."""
        return [
            Transmission(
                each.samples, spoken_at - number * TRACK_STEP, flaw=each.flaw(0, len(each))
            )
            for number, each in enumerate(self.tracks(MAX_SECONDS))
        ]

    def tracks(self, longest: float) -> list[Track]:
        """Return each track that holds sound. Refuse a recording over `longest` seconds."""
        tracks = [self._track(*choice, longest) for choice in self._distinct_tracks()]
        if not any(tracks):
            raise InputError(f"{self.name} holds no sound.")
        return [track for track in tracks if track]

    def cut_up(self, names_tracks: bool = False) -> Iterator[Transmission]:
        """Cut a recording of any length into transmissions, in the order that they end.

        With `names_tracks`, each of several tracks is a channel, such as "track 2".
        """
        chosen = self._distinct_tracks()
        names = [f"track {each[1] + 1}" + f".{each[0] + 1}" * bool(each[0]) for each in chosen]
        tracks = (
            self._cut_up(*choice, name if names_tracks and len(chosen) > 1 else None)
            for choice, name in zip(chosen, names, strict=True)
        )
        return heapq.merge(*tracks, key=lambda sound: sound.spoken_at + sound.seconds)

    @property
    def seconds(self) -> float:
        """Return the recording's length as FFmpeg estimates it, without decoding it."""
        with self._opened() as container:
            return max(container.duration or 0, 0) / av.time_base

    @property
    def is_audio(self) -> bool:
        try:
            with self._opened():
                return True
        except InputError:
            return False

    def _distinct_tracks(self) -> list[tuple[int, int]]:
        """Return the stream and channel of each track that is not silent or a copy of another."""
        with self._opened() as container:
            counts = [
                stream.codec_context.channels for stream in container.streams.audio[:MOST_CHANNELS]
            ]
        return [
            (stream, channel)
            for stream, count in enumerate(counts)
            for channel in (distinct_channels(self._readable_blocks(stream)) if count > 1 else [0])
        ]

    def _readable_blocks(self, stream: int) -> Iterator[Samples]:
        return (block for block in self._blocks(stream) if not isinstance(block, float))

    def _track(self, stream: int, channel: int, longest: float) -> Track:
        """Decode one whole channel of a stream, and note where it is damaged."""
        kept, losses, length = [np.zeros(0, np.float32)], [], 0
        for block in self._blocks(stream):
            if isinstance(block, float):
                losses.append((length, block))
                continue
            kept.append(block[channel].copy())
            length += block.shape[1]
            if length > longest * RATE:
                raise InputError(
                    f"{self.name} is longer than {longest:g} s, too long for one transmission."
                )
        # The resampler gives up its last few samples only at the end.
        at_end = ((length if length - at < RATE // 50 else at, lost) for at, lost in losses)
        return Track(np.concatenate(kept), tuple(at_end))

    def _cut_up(self, stream: int, channel: int, name: str | None) -> Iterator[Transmission]:
        """Yield the transmissions in one channel of a stream, without holding it all in memory."""
        segmenter, length = Segmenter(name), 0
        for block in self._blocks(stream):
            if isinstance(block, float):
                segmenter.note_loss(block)
                self.lost += block
                continue
            length += block.shape[1]
            yield from segmenter.feed(block[channel], length / RATE)
        segmenter.note_stop()
        yield from segmenter.flush()

    def _blocks(self, number: int) -> Iterator[Samples | float]:
        """Yield a stream's sound in blocks, each with a row for each channel.

        Where sound is unreadable or missing, yield the number of seconds lost in place of a block.
        """
        with self._opened() as container:
            stream = container.streams.audio[number]
            converter, length, lost = _Converter(), 0, 0.0
            for frame in _frames(container, stream):
                if isinstance(frame, float):
                    lost += frame
                    yield frame
                    continue
                for block in converter.convert(frame):
                    length += block.shape[1]
                    yield block
            if lost and not length:
                raise self._unreadable()
            yield from converter.finish()
            if (
                missing := self._declared_seconds(container, stream) - length / RATE - lost
            ) > SPOILT_TAIL:
                yield float(missing - SPOILT_TAIL)

    def _declared_seconds(self, container: InputContainer, stream: av.AudioStream) -> float:
        """Return the length that the file's header states, or 0 if it states none.

        Without such a header, FFmpeg's duration is only a guess from the file's size.
        """
        source, kind = self._source, container.format.name.partition(",")[0]
        with source.open("rb") if isinstance(source, Path) else io.BytesIO(source) as file:
            head = file.read(4096)
        bit_rate = stream.codec_context.bit_rate
        if kind == "wav" and bit_rate and (at := head.find(b"data")) > 0:
            size = int.from_bytes(head[at + 4 : at + 8], "little")
            return size * 8 / bit_rate if size < 0x7FFF0000 else 0  # Else it was streamed.
        is_stated = kind in ("flac", "mov") or (kind == "mp3" and re.search(b"Xing|Info", head))
        return float((stream.duration or 0) * (stream.time_base or 0)) if is_stated else 0

    @contextmanager
    def _opened(self) -> Iterator[InputContainer]:
        """Open the file with FFmpeg, and turn any failure to read it into an InputError."""
        try:
            source = self._source
            file: BinaryIO = source.open("rb") if isinstance(source, Path) else io.BytesIO(source)
        except OSError as error:
            raise InputError(
                f"Cannot read the audio file {self.name}: {error.strerror}."
            ) from error
        try:
            with file, av.open(file, "r", options=_OPTIONS, **_IGNORE_BAD_TAGS) as container:
                if not any(stream.codec_context for stream in container.streams.audio):
                    raise self._unreadable()
                yield container
        except (av.FFmpegError, AttributeError, ValueError, OSError) as error:
            raise self._unreadable() from error

    def _unreadable(self) -> InputError:
        return InputError(f"{self.name} is not audio in any format that is known, or is damaged.")


def _frames(container: InputContainer, stream: av.AudioStream) -> Iterator[av.AudioFrame | float]:
    """Yield each decoded frame, or the number of seconds lost where the stream is damaged.

    Damage costs only the frames that it is in. Some formats skip it silently, and then only a jump
    in the frames' times shows it.
    """
    bytes_a_second = (stream.codec_context.bit_rate or container.bit_rate or 16_000) / 8
    due: float | None = None
    try:
        for packet in container.demux(stream):
            try:
                for frame in packet.decode():
                    length = frame.samples / frame.rate
                    skipped = frame.time - due if due is not None and frame.time else 0.0
                    if skipped > length / 2 + HARMLESS_LOSS:
                        yield skipped
                    due = None if frame.time is None else frame.time + length
                    yield frame
            except av.FFmpegError:
                due = None
                yield packet.size / bytes_a_second
    except av.FFmpegError:
        yield float("inf")


class _Converter:
    """This converter resamples frames to RATE, even if a joined file changes rate part-way."""

    def __init__(self) -> None:
        self._resampler: av.AudioResampler | None = None
        self._layout: av.AudioLayout | None = None
        self._kind: object = None

    def convert(self, frame: av.AudioFrame) -> Iterator[Samples]:
        kind = frame.format.name, frame.layout.name, frame.rate
        if self._resampler is None or kind != self._kind:
            yield from self.finish()
            self._layout, self._kind = self._layout or frame.layout, kind
            self._resampler = av.AudioResampler("flt", self._layout, RATE)
        frame.pts = None
        yield from map(_channel_rows, self._resampler.resample(frame))

    def finish(self) -> Iterator[Samples]:
        """Yield the samples that the resampler still holds."""
        if self._resampler:
            yield from map(_channel_rows, self._resampler.resample(None))


def _channel_rows(frame: av.AudioFrame) -> Samples:
    """Return a frame's interleaved samples as a row for each channel, with wild values tamed."""
    mixed = np.nan_to_num(frame.to_ndarray()[0], posinf=0, neginf=0).clip(-100, 100)
    return np.asarray(mixed.reshape(frame.samples, -1).T, np.float32)


def read_audio(path: Path) -> Samples:
    """Return a file's sound with its tracks mixed into one, for playing."""
    tracks = [track.samples for track in Recording(path).tracks(MAX_SECONDS)]
    longest = max(map(len, tracks))
    return np.asarray(sum(np.pad(each, (0, longest - len(each))) for each in tracks), np.float32)


def encode_audio(samples: Samples, kind: str = "FLAC") -> bytes:
    """Return the samples as the bytes of a 16-bit audio file."""
    file = io.BytesIO()
    soundfile.write(file, np.clip(samples, -1, 1), RATE, "PCM_16", format=kind)
    return file.getvalue()
