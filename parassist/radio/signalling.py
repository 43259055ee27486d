"""This module removes a radio's signalling: tones below the speech, and MDC-1200 bursts.

The recogniser would make words of both. A burst's radio ID stays with the speech beside it.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from parassist.radio import mdc
from parassist.radio.decimal_ids import in_hexadecimal
from parassist.radio.gaps import stops_in_speech
from parassist.radio.mdc import Burst, Meaning
from parassist.radio.transmission import CUT_OFF, RATE, Samples, Transmission

HIGHEST_TONE, LOWEST_SPEECH = 260, 300  # Hertz. CTCSS goes up to 254.1, and DCS lies below that.
# Sound is filtered if, even between words, one steady tone has the first share of its power, or
# everything below the speech band has the second.
TONE_SHARE, RUMBLE_SHARE = 0.002, 0.08
SHORTEST_SPEECH = 0.25
# A squelch that was closed this long may have opened again for another radio.
CLOSED_FOR, CLOSED_DB = 0.4, 45

TWO_RADIOS = "its link and its ID burst name different radios"

_FRAME = RATE // 50


def split_by_radio(sound: Transmission) -> list[Transmission]:
    """Split a transmission at its MDC-1200 bursts, into one for each radio that keyed.

    Tones and bursts are removed. A burst with no speech gives a silent transmission.
    """
    sound = replace(sound, samples=without_tones(sound.samples))
    if not (bursts := mdc.bursts(sound.samples)):
        return [sound]
    parts: list[Transmission] = []
    for part in _parts_between(sound, bursts):
        if parts and part.radio_id and part.radio_id == parts[-1].radio_id:
            part = _joined(parts.pop(), part)
        parts.append(part)
    in_bursts = {burst.radio_id for burst in bursts if burst.radio_id}
    named = [_with_links_id(part, sound.radio_id, in_bursts) for part in parts]
    return named or [replace(sound, samples=np.zeros_like(sound.samples))]


def _with_links_id(part: Transmission, given: str | None, in_bursts: set[str]) -> Transmission:
    """Return a part with its radio ID settled between its bursts and the one that its link gave.

    A recorder that decodes bursts gives their ID in decimal, and may give an earlier speaker's. So
    only an ID that is too large to be a burst's outranks them, and never for the emergency button.
    """
    if not given or part.emergency:
        return part
    if not (shown := in_hexadecimal(given)) and len(given) > len("FFFF"):
        return replace(part, radio_id=given)
    if same := in_bursts & {shown, given.zfill(4)}:
        return replace(part, radio_id=part.radio_id or (min(same) if same == in_bursts else None))
    if not part.radio_id:
        return replace(part, radio_id=given)
    return replace(part, flaw=part.flaw or TWO_RADIOS)


def without_tones(samples: Samples) -> Samples:
    """Filter out a steady tone or hum below the speech. Sound with neither is left unchanged."""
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
    gain = np.interp(np.fft.rfftfreq(length, 1 / RATE), (HIGHEST_TONE, LOWEST_SPEECH), (0, 1))
    filtered = np.fft.irfft(np.fft.rfft(samples, length) * np.sin(gain * np.pi / 2) ** 2)
    return filtered[: len(samples)].astype(np.float32)


def _parts_between(sound: Transmission, bursts: list[Burst]) -> Iterator[Transmission]:
    """Yield the speech between the bursts, and a silent part for each burst that stands alone."""
    for before, after in zip([None, *bursts], [*bursts, None], strict=True):
        start, end = before.end if before else 0, after.start if after else len(sound.samples)
        samples = sound.samples[start:end]
        is_open = _squelch_open(samples, sound.samples)
        if is_open.sum() * _FRAME >= SHORTEST_SPEECH * RATE:
            is_own_end = after is None or after.meaning is Meaning.AFTER_SPEECH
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
    """Return whether a burst needs a transmission of its own.

    An emergency always does. A plain ID does only if the sound holds nothing else.
    """
    if burst.meaning is Meaning.EMERGENCY:
        return True
    rest = np.delete(sound.samples, slice(burst.start, burst.end))
    return among == 1 and _squelch_open(rest, sound.samples).sum() * _FRAME < SHORTEST_SPEECH * RATE


def _squelch_open(samples: Samples, whole: Samples) -> np.ndarray:
    """Return whether the squelch was open in each frame, judged against the peak of `whole`."""
    levels = samples[: len(samples) // _FRAME * _FRAME].reshape(-1, _FRAME).std(axis=1)
    return np.asarray(levels > np.abs(whole).max() * 10 ** (-CLOSED_DB / 20) / 4)


def _onset(is_open: np.ndarray, start: int) -> float:
    """Return how many seconds into the transmission a part's speech begins.

    A live transmission's sound begins a little before its time, so this errs early.
    """
    return max(0.0, (start + int(is_open.argmax()) * _FRAME) / RATE - 0.5) if start else 0.0


def _keyed_by(before: Burst | None, is_open: np.ndarray, after: Burst | None) -> str | None:
    """Return the ID of the radio that sent the speech between two bursts, if it is certain.

    A burst vouches only for sound that shared its carrier, with no long closing of the squelch
    between them.
    """
    opening = before.radio_id if before and before.meaning is not Meaning.AFTER_SPEECH else None
    closing = after.radio_id if after and after.meaning is Meaning.AFTER_SPEECH else None
    if opening and closing:
        return opening if opening == closing else None
    carrier = np.flatnonzero(np.concatenate([[bool(opening)], is_open, [bool(closing)]]))
    is_broken = np.diff(carrier).max(initial=0) * _FRAME > CLOSED_FOR * RATE
    return None if is_broken else opening or closing


def _joined(first: Transmission, second: Transmission) -> Transmission:
    """Join two parts from one radio that keyed again at once: "Sector 2", and then "minus 1"."""
    return replace(
        first,
        samples=np.concatenate([first.samples, second.samples]),
        flaw=first.flaw or second.flaw,
        emergency=first.emergency or second.emergency,
    )
