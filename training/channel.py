"""This module simulates the radio between a speaker and the recogniser: noise, filters and P25."""

from collections.abc import Sequence

import numpy as np
from blip25_vocoder import Rate, Vocoder
from numpy.random import Generator
from numpy.typing import NDArray
from scipy import signal

RATE = 8000
Wave = NDArray[np.float64]

# Each condition's signal-to-noise ratio in decibels, and whether it goes through the P25 vocoder.
CONDITIONS = {"fm": (20, False), "p25": (15, True), "hard": (5, True)}

_P25_FRAME = 160
_P25_DELAY = 340  # Samples, measured by correlating envelopes.


def transmit(speech: Wave, rng: Generator, babble: Sequence[Wave], is_radio: bool = False) -> Wave:
    """Return the speech through a random radio, with its timing kept.

    Speech that was recorded from a radio is more often left alone, and never goes through the codec
    again.
    """
    if rng.random() < (0.4 if is_radio else 0.12):
        return speech
    if rng.random() < 0.15:
        speech = _through_a_facepiece(speech, rng)
    if rng.random() < 0.15:
        speech = _in_a_room(speech, rng)
    if rng.random() < 0.4:  # Shouting and small microphones both tilt the spectrum.
        speech = signal.lfilter([1, -rng.uniform(-0.5, 0.9)], [1], speech)
    band = _band_pass(rng)
    speech = signal.sosfilt(band, speech)
    background = signal.sosfilt(band, noise(len(speech), rng, babble))
    snr = rng.choice([rng.uniform(2, 10), rng.uniform(8, 20), rng.uniform(15, 35)])
    active = speech[np.abs(speech) > 1e-3 * np.abs(speech).max()]
    mixed = speech + _unit_variance(background) * active.std() * 10 ** (-snr / 20)
    mixed = np.tanh(rng.uniform(0.5, 3.5) * mixed / np.abs(mixed).max())
    mixed *= rng.uniform(0.25, 0.6) / np.abs(mixed).max()
    if rng.random() < 0.1:  # Keyed late.
        mixed[: np.argmax(np.abs(speech) > 0.05 * np.abs(speech).max()) + rng.integers(600)] = 0
    return p25(mixed) if rng.random() < 0.7 and not is_radio else mixed


def standard(speech: Wave, condition: str, rng: Generator) -> Wave:
    """Return the speech through one of the three fixed conditions that results are reported on."""
    snr, vocoded = CONDITIONS[condition]
    filtered = signal.sosfilt(signal.butter(4, [300, 3000], "band", fs=RATE, output="sos"), speech)
    padded = np.pad(filtered, rng.integers(800, 2400, size=2))
    background = noise(len(padded), rng, [np.roll(speech, shift) for shift in (999, 2999, 4999)])
    mixed = padded + background / background.std() * filtered.std() * 10 ** (-snr / 20)
    limited: Wave = np.tanh(2 * mixed / np.abs(mixed).max()) / 2
    return (p25(limited) if vocoded else limited) * rng.uniform(0.3, 1)


def keyed(audio: Wave, rng: Generator) -> Wave:
    """Return the audio, sometimes with a squelch crash or a courtesy tone after it."""
    length = int(rng.uniform(0.05, 0.25) * RATE)
    tone = np.sin(2 * np.pi * rng.uniform(500, 2200) * np.arange(length) / RATE)
    tail = [rng.standard_normal(length), tone][rng.integers(2)] * audio.std() * rng.uniform(0.5, 2)
    return np.concatenate([audio, tail]) if rng.random() < 0.15 else audio


def p25(audio: Wave) -> Wave:
    """Encode and decode the audio with the P25 vocoder, and remove the delay that this adds."""
    encoder, decoder = Vocoder(Rate.FULL_RATE_7200X4400), Vocoder(Rate.FULL_RATE_7200X4400)
    pcm = np.zeros((len(audio) // _P25_FRAME + 4) * _P25_FRAME, dtype=np.int16)
    pcm[: len(audio)] = np.clip(audio, -1, 1) * 32767
    frames = [
        decoder.decode_bits(encoder.encode_pcm(f.copy())) for f in pcm.reshape(-1, _P25_FRAME)
    ]
    decoded: Wave = np.concatenate(frames)[_P25_DELAY : _P25_DELAY + len(audio)] / 32768
    return decoded


def noise(length: int, rng: Generator, babble: Sequence[Wave]) -> Wave:
    """Return coloured hiss, usually mixed with one sound of a fire, such as a siren or a saw."""
    seconds = np.arange(length) / RATE + rng.uniform(0, 10)
    hiss = signal.lfilter([1], [1, -rng.uniform(0, 0.97)], rng.standard_normal(length))

    def swing(middle: float, depth: float, hertz: float, ramp: bool = False) -> Wave:
        """Return the phase of a tone whose pitch swings about `middle`, `hertz` times a second."""
        shape = signal.sawtooth if ramp else np.sin
        pitch = middle * (1 + depth * shape(2 * np.pi * hertz * seconds)) + 3 * _unit_variance(hiss)
        phase: Wave = 2 * np.pi * np.cumsum(pitch) / RATE
        return phase

    between = rng.uniform
    match rng.integers(8):
        case 0:  # A diesel
            source = (
                rng.permutation(hiss)
                * (1.1 + signal.sawtooth(swing(between(15, 60), 0.02, 0.2), 0.2)) ** 2
            )
        case 1:  # A siren
            source = np.tanh(
                between(1, 4)
                * np.sin(
                    swing(
                        between(700, 1300),
                        between(0.2, 0.5),
                        rng.choice([between(0.1, 0.5), between(2, 5)]),
                    )
                )
            )
        case 2:  # A saw
            source = signal.sawtooth(
                swing(between(100, 260), between(0.05, 0.25), between(0.2, 1.2))
            )
        case 3:  # A distress alarm
            source = np.sin(
                swing(between(1800, 2800), between(0.05, 0.3), between(1, 7), ramp=True)
            )
        case 4:  # Crackle
            sparks = rng.standard_normal(length) * (rng.random(length) < between(0.001, 0.01))
            source = signal.lfilter([1], [1, -0.7], sparks) + 0.01 * hiss
        case 5:  # A crowd, backwards so that it holds no words
            source = sum(
                _unit_variance(np.resize(babble[i][::-1], length))
                for i in rng.integers(len(babble), size=4)
            )
        case 6:  # A low-air bell or rattle
            source = (
                np.sin(swing(between(900, 3000), 0, 1))
                * (signal.sawtooth(swing(between(5, 25), 0, 1), 0) + 1) ** 3
            )
        case _:
            source = hiss
    band = _band_pass(rng)
    return _unit_variance(signal.sosfilt(band, hiss)) + _unit_variance(
        signal.sosfilt(band, source)
    ) * between(0.4, 2)


def _band_pass(rng: Generator) -> Wave:
    """Return a random band-pass filter, about as wide as a radio's."""
    edges = [rng.uniform(150, 400), rng.uniform(2700, 3700)]
    sections: Wave = signal.butter(rng.integers(2, 5), edges, "band", fs=RATE, output="sos")
    return sections


def _through_a_facepiece(speech: Wave, rng: Generator) -> Wave:
    """Muffle speech as a facepiece might. This is a guess: a dull top end and one resonance."""
    dull = signal.sosfilt(signal.butter(1, rng.uniform(700, 1800), fs=RATE, output="sos"), speech)
    ring = signal.lfilter(*signal.iirpeak(rng.uniform(500, 1400), rng.uniform(2, 6), fs=RATE), dull)
    masked: Wave = dull + rng.uniform(0.5, 2.5) * ring
    return masked


def _in_a_room(speech: Wave, rng: Generator) -> Wave:
    """Add a short, random reverberation to the speech."""
    length = int(rng.uniform(0.05, 0.3) * RATE)
    echoes = rng.standard_normal(length) * np.exp(-6 * np.arange(length) / length)
    echoes *= rng.uniform(0.2, 0.7) / np.linalg.norm(echoes)
    echoes[0] = 1
    heard: Wave = signal.fftconvolve(speech, echoes)[: len(speech)]
    return heard


def _unit_variance(wave: Wave) -> Wave:
    scaled: Wave = wave / (wave.std() + 1e-9)
    return scaled
