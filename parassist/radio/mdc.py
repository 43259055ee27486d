"""This module decodes MDC-1200, the data burst that gives an analogue radio's ID or emergency.

A bit that differs from the last is 1800 Hz, and one that does not is 1200 Hz. Against a steady 1200
Hz, the phase therefore turns over at each change of bit, and the phase itself is the data. When it
is read that way, one bad bit does not invert all that follow.
"""

import binascii
from dataclasses import dataclass
from enum import Enum, auto
from itertools import product

import numpy as np
from numpy.typing import NDArray

from parassist.radio.transmission import RATE, Samples, resampled

BAUD = 1200
SYNC = np.unpackbits(np.frombuffer(bytes.fromhex("07092A446F"), np.uint8))
BLOCK = 112  # Bits: seven bytes of data and seven of parity.
PARITY_TAPS = (0, 2, 5, 6)

_PER_BIT = 8  # Samples.
_LOOKS_LIKE_SYNC, _IS_SYNC = 0.62, 0.8  # Correlations. A clean burst gives about 0.9.
_MOST_REPAIRS = 12  # A block with more wrong bits than this is rejected.
_TWO_BLOCKS = (0x35, 0x55)  # The opcodes of call alerts, which have a second block.
_CLOCK_ERRORS, _LAGS = (0, 0.003, -0.003), (0, 1, -1)
_EDGE = 10  # Bits around a burst, in which the radio's filters still ring.
# The bits of a block are interleaved on the air. This gives where each one is sent.
_SENT_ORDER = 16 * (np.arange(BLOCK) % 7) + np.arange(BLOCK) // 7

Bits = NDArray[np.uint8]
Phases = NDArray[np.complex128]


class Meaning(Enum):
    """A burst's meaning is an ID sent before or after the speech, an emergency, or another kind."""

    BEFORE_SPEECH = auto()
    AFTER_SPEECH = auto()
    EMERGENCY = auto()
    OTHER = auto()  # Also a damaged burst. Its ID is dropped, as it may be the called radio's.


@dataclass(frozen=True)
class Burst:
    """A burst is one MDC-1200 message, with its place in the sound."""

    start: int  # In samples.
    end: int
    meaning: Meaning
    radio_id: str | None


def bursts(samples: Samples) -> list[Burst]:
    """Return each MDC-1200 burst in the sound, including any that is too damaged to read."""
    if len(samples) / RATE < (len(SYNC) + BLOCK) / BAUD or not samples.any():
        return []
    phases, found = _phases(samples), list[Burst]()
    match, likeness = _likeness_to_sync(phases)
    taken_to = 0
    for first in np.flatnonzero(likeness > _LOOKS_LIKE_SYNC):
        if first < taken_to:
            continue
        at = int(first + likeness[first : first + _PER_BIT].argmax())
        message = _message(phases, at, match[at])
        taken_to = at + _PER_BIT
        if message or likeness[at] > _IS_SYNC:
            blocks = 2 if message and message[0] in _TWO_BLOCKS else 1
            taken_to = at + (len(SYNC) + BLOCK * blocks) * _PER_BIT
            start, end = (
                round((point + edge * _PER_BIT) * RATE / (BAUD * _PER_BIT))
                for point, edge in ((_preamble_start(phases, at), -_EDGE), (taken_to, _EDGE))
            )
            start = max(start, found[-1].end if found else 0)
            found.append(Burst(start, min(end, len(samples)), *_meaning_and_id(message)))
    return found


def _phases(samples: Samples) -> Phases:
    """Demodulate the sound: filter it to match one bit, and give its phase against 1200 Hz."""
    sound = resampled(samples, RATE, BAUD * _PER_BIT)
    turns = 2j * np.pi * np.arange(len(sound)) / (BAUD * _PER_BIT)
    shape = np.sin(np.linspace(0, np.pi, 2 * _PER_BIT + 1))
    centred = np.convolve(sound * np.exp(-1500 * turns), shape, "same")
    return np.pad(centred * np.exp(300 * turns), (0, _EDGE * _PER_BIT))


def _likeness_to_sync(phases: Phases) -> tuple[Phases, NDArray[np.float64]]:
    """Return the correlation with the sync word at each point, and its size from 0 to 1."""
    length, power = len(phases) - (len(SYNC) - 1) * _PER_BIT, np.abs(phases) ** 2
    match, energy = np.zeros(length, np.complex128), np.zeros(length)
    for number, sign in enumerate(SYNC * 2.0 - 1):
        span = slice(number * _PER_BIT, number * _PER_BIT + length)
        match += sign * phases[span]
        energy += power[span]
    return match, np.abs(match) / np.sqrt(len(SYNC) * energy + 1e-9)


def _message(phases: Phases, at: int, match: complex) -> bytes | None:
    """Return the four bytes after the sync word at `at`, or None if their checksum fails.

    Several timings are tried, because the radio's clock and ours may differ a little.
    """
    for error, lag in product(_CLOCK_ERRORS, _LAGS):
        steps = np.arange(len(SYNC) + BLOCK) * _PER_BIT * (1 + error)
        points = np.round(at + lag + steps).astype(int).clip(0, len(phases) - 1)
        symbols = phases[points] * np.conj(match)
        # Squaring takes the data out, and leaves the drift of the phase.
        drift = np.unwrap(np.angle(np.convolve(symbols**2, np.hanning(41), "same"))) / 2
        drift -= np.pi * np.round(drift[len(SYNC) // 2] / np.pi)
        sent = ((symbols * np.exp(-1j * drift)).real > 0).astype(np.uint8)[len(SYNC) :]
        data, parity = np.split(sent[_SENT_ORDER], 2)
        mended = _error_corrected(data, parity)
        repairs = (mended != data).sum() + (_parity(mended) != parity).sum()
        message = np.packbits(mended, bitorder="little").tobytes()
        if repairs <= _MOST_REPAIRS and message[4:6] == _checksum(message[:4]):
            return message[:4]
    return None


def _parity(data: Bits) -> Bits:
    """Return the parity bits that the convolutional code gives for these data bits."""
    taps = np.isin(np.arange(max(PARITY_TAPS) + 1), PARITY_TAPS).astype(np.uint8)
    return (np.convolve(data, taps)[: len(data)] % 2).astype(np.uint8)


def _error_corrected(data: Bits, parity: Bits) -> Bits:
    """Return the data with its errors corrected.

    Four parity bits cover each data bit. If most of them disagree, that bit is flipped.
    """
    mended, objections = data.copy(), np.pad(_parity(data) ^ parity, (0, max(PARITY_TAPS)))
    for number in range(len(data)):
        watchers = number + np.array(PARITY_TAPS)
        if objections[watchers].sum() > len(PARITY_TAPS) // 2:
            mended[number] ^= 1
            objections[watchers] ^= 1
    return mended


def _checksum(message: bytes) -> bytes:
    """Return the CRC-16 with the polynomial 0x1021, reflected and inverted, low byte first."""

    def reflected(data: bytes) -> bytes:
        return np.packbits(
            np.unpackbits(np.frombuffer(data, np.uint8)), bitorder="little"
        ).tobytes()

    return reflected((binascii.crc_hqx(reflected(message), 0) ^ 0xFFFF).to_bytes(2, "big"))


def _preamble_start(phases: Phases, at: int) -> int:
    """Return where the preamble begins, by searching back from the sync word at `at`.

    The preamble is a steady tone at the burst's own level, and each radio chooses its length.
    """
    level = np.abs(phases[at : at + len(SYNC) * _PER_BIT]).mean()
    by_turns = np.resize([1, -1], 8)
    while at >= (byte := 8 * _PER_BIT):
        symbols = phases[at - byte : at : _PER_BIT]
        tone = max(abs(symbols.mean()), abs((symbols * by_turns).mean()))
        if tone < 0.4 * level or tone < 0.8 * np.abs(symbols).mean():
            break
        at -= byte
    return at


def _meaning_and_id(message: bytes | None) -> tuple[Meaning, str | None]:
    if message is None or message[0] not in (0x00, 0x01):
        return Meaning.OTHER, None
    opcode, argument, radio_id = message[0], message[1], message[2:].hex().upper()
    if opcode == 0x00:
        return Meaning.EMERGENCY, radio_id
    return Meaning.BEFORE_SPEECH if argument & 0x80 else Meaning.AFTER_SPEECH, radio_id
