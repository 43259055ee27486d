"""What a radio sends beside the voice: a tone below it, and MDC-1200 bursts around it.

The recogniser makes words of both, so they are taken out. A burst's ID stays with the voice.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from parassist.radio import mdc
from parassist.radio.gaps import stops_in_speech
from parassist.radio.mdc import Burst, Meaning
from parassist.radio.transmission import CUT_OFF, RATE, Samples, Transmission

HIGHEST_TONE, LOWEST_VOICE = 260, 300  # Hertz. CTCSS goes up to 254.1, and DCS lies below that.
# Of the power, even between the words: what one steady tone has, or all that is below the voice.
TONE_SHARE, RUMBLE_SHARE = 0.002, 0.08
SHORTEST_VOICE = 0.25
# A squelch that was closed this long may have opened again for another radio.
CLOSED_FOR, CLOSED_DB = 0.4, 45

_FRAME = RATE // 50


def split_by_radio(sound: Transmission) -> list[Transmission]:
    """One for each radio that is known to have keyed. A burst with no voice gives a silent one."""
    sound = replace(sound, samples=without_tones(sound.samples))
    if not (bursts := mdc.bursts(sound.samples)):
        return [sound]
    parts: list[Transmission] = []
    for part in _between(sound, bursts):
        if parts and part.radio_id and part.radio_id == parts[-1].radio_id:
            part = _joined(parts.pop(), part)
        parts.append(part)
    # The link's own word for the radio outranks a burst's, but not for whose button it was.
    return [
        part if part.emergency else replace(part, radio_id=sound.radio_id or part.radio_id)
        for part in parts
    ] or [replace(sound, samples=np.zeros_like(sound.samples))]


def without_tones(samples: Samples) -> Samples:
    """Sound with no steady tone or hum is left exactly as it is."""
    size = RATE // 10
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    power = np.abs(np.fft.rfft(frames * np.hanning(size))) ** 2
    live = power[power.sum(axis=1) > power.sum(axis=1).max(initial=0) * 1e-5]
    if not len(live):
        return samples
    hertz = np.fft.rfftfreq(size, 1 / RATE)
    low, total = live[:, (hertz > 40) & (hertz <= HIGHEST_TONE)], live.sum(axis=1).mean()
    steady = np.percentile(low, 15, axis=0)
    is_tone = steady.max() > max(TONE_SHARE * total, 30 * np.median(steady))
    if not (is_tone or np.percentile(low.sum(axis=1), 15) > RUMBLE_SHARE * total):
        return samples
    length = 2 ** (len(samples) + size).bit_length()
    gain = np.interp(np.fft.rfftfreq(length, 1 / RATE), (HIGHEST_TONE, LOWEST_VOICE), (0, 1))
    filtered = np.fft.irfft(np.fft.rfft(samples, length) * np.sin(gain * np.pi / 2) ** 2)
    return filtered[: len(samples)].astype(np.float32)


def _between(sound: Transmission, bursts: list[Burst]) -> Iterator[Transmission]:
    for before, after in zip([None, *bursts], [*bursts, None], strict=True):
        start, end = before.end if before else 0, after.start if after else len(sound.samples)
        samples = sound.samples[start:end]
        is_open = _is_open(samples, sound.samples)
        if is_open.sum() * _FRAME >= SHORTEST_VOICE * RATE:
            is_own_end = after is None or after.meaning is Meaning.AFTER_VOICE
            yield replace(
                sound,
                samples=samples,
                spoken_at=sound.spoken_at + _onset(is_open, start),
                radio_id=_keyed_by(before, is_open, after),
                flaw=CUT_OFF if not is_own_end and stops_in_speech(samples) else sound.flaw,
            )
        if after and after.radio_id and _stands_alone(after, len(bursts), sound):
            yield replace(
                sound,
                samples=np.zeros(after.end - after.start, np.float32),
                spoken_at=sound.spoken_at + after.start / RATE,
                radio_id=after.radio_id,
                emergency=sound.emergency or after.meaning is Meaning.EMERGENCY,
            )


def _stands_alone(burst: Burst, among: int, sound: Transmission) -> bool:
    """An emergency always counts. A plain ID is kept by itself only if there is nothing else."""
    if burst.meaning is Meaning.EMERGENCY:
        return True
    rest = np.delete(sound.samples, slice(burst.start, burst.end))
    return among == 1 and _is_open(rest, sound.samples).sum() * _FRAME < SHORTEST_VOICE * RATE


def _is_open(samples: Samples, whole: Samples) -> np.ndarray:
    """For each frame, whether the squelch was open."""
    levels = samples[: len(samples) // _FRAME * _FRAME].reshape(-1, _FRAME).std(axis=1)
    return np.asarray(levels > np.abs(whole).max() * 10 ** (-CLOSED_DB / 20) / 4)


def _onset(is_open: np.ndarray, start: int) -> float:
    """A live transmission's sound begins a little before its time, so this errs early."""
    return max(0.0, (start + int(is_open.argmax()) * _FRAME) / RATE - 0.5) if start else 0.0


def _keyed_by(before: Burst | None, is_open: np.ndarray, after: Burst | None) -> str | None:
    """A burst vouches only for sound that shared its carrier."""
    opening = before.radio_id if before and before.meaning is not Meaning.AFTER_VOICE else None
    closing = after.radio_id if after and after.meaning is Meaning.AFTER_VOICE else None
    if opening and closing:
        return opening if opening == closing else None
    carrier = np.flatnonzero(np.concatenate([[bool(opening)], is_open, [bool(closing)]]))
    is_broken = np.diff(carrier).max(initial=0) * _FRAME > CLOSED_FOR * RATE
    return None if is_broken else opening or closing


def _joined(first: Transmission, second: Transmission) -> Transmission:
    """The same radio, keyed again at once: "Sector 2", and then "minus 1"."""
    return replace(
        first,
        samples=np.concatenate([first.samples, second.samples]),
        flaw=first.flaw or second.flaw,
        emergency=first.emergency or second.emergency,
    )
