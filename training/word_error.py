"""Step 5, the guard: word error on real voices that were not trained on, stock against tuned."""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soxr
from faster_whisper import WhisperModel

from parassist.reading import Context, Scene, load_phrasebook
from parassist.speech import catalogue
from parassist.speech.features import RADIO_RATE, RATE, Samples
from parassist.speech.hearing import Hearing
from parassist.speech.whisper import RADIO_DELTA
from training import channel, real_speech
from training.real_speech import Row
from training.transcripts import edits, spelt_out, words

MOST = 60  # Recordings of each kind.


def sets(read_speech: Path, real: Path) -> dict[str, list[Row]]:
    held_out = [row for row in real_speech.rows(real) if real_speech.held_out(row)]
    return {
        "read speech": real_speech.rows(read_speech)[:MOST],
        "an4": [row for row in held_out if row.source == "an4"][::2][:MOST],
        "speechocean": [row for row in held_out if row.source == "speechocean"][::7][:MOST],
    }


def word_error(rows: list[Row], condition: str, transcribe: Callable[[Samples], str]) -> str:
    rng, wrong = np.random.default_rng(1), 0
    for row in rows:
        audio = row.audio()
        if condition in channel.CONDITIONS:
            audio = channel.standard(audio.astype(float), condition, rng).astype(np.float32)
        heard = transcribe(soxr.resample(audio, RADIO_RATE, RATE))
        wrong += edits(words(row.text), words(spelt_out(heard) if row.source == "an4" else heard))
    total = sum(len(words(row.text)) for row in rows)
    return f"{wrong / total:.1%} of {total} words"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("read_speech", type=Path, help="other LibriSpeech readers")
    parser.add_argument("real", type=Path, help="the training folder, for its held-out speakers")
    parser.add_argument("--delta", type=Path, default=RADIO_DELTA)
    parser.add_argument("--stock", action="store_true", help="measure stock faster-whisper instead")
    args = parser.parse_args()

    transcribe = _stock() if args.stock else _ours(args.delta)
    for name, rows in sets(args.read_speech, args.real).items():
        for condition in ("as it is", "p25"):
            print(f"{name}, {condition}: {word_error(rows, condition, transcribe)}", flush=True)


def _stock() -> Callable[[Samples], str]:
    model = WhisperModel(str(catalogue.embedded()), compute_type="int8")
    return lambda audio: " ".join(
        part.text for part in model.transcribe(audio, temperature=0, without_timestamps=True)[0]
    )


def _ours(delta: Path) -> Callable[[Samples], str]:
    hearing = Hearing(load_phrasebook(), delta)
    return lambda audio: hearing.hear(audio, Scene(), Context()).text


if __name__ == "__main__":
    main()
