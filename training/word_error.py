"""Step 5: measure word error on real speakers who were not trained on, to guard new weights.

Real radio calls have no transcripts, so there the second listener's words stand for the truth.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
import soxr

from parassist.radio.files import read_audio
from parassist.speech.features import RADIO_RATE, RATE, Samples
from parassist.speech.models.tuning import RADIO_TUNING
from parassist.understanding.hearing.quick_listener import QuickListener
from parassist.understanding.hearing.recogniser import EngineChoice, Recogniser
from parassist.understanding.reading import Context, Scene, load_phrasebook
from training import channel, real_speech
from training.real_speech import Row
from training.transcripts import edits, spelt_out, words

MOST = 60  # Recordings of each kind.

Transcribe = Callable[[Samples], str]


def sets(read_speech: Path, real: Path) -> dict[str, list[Row]]:
    """Return the sets of held-out recordings to measure on, by name."""
    held_out = [row for row in real_speech.rows(real) if real_speech.held_out(row)]
    return {
        "read speech": real_speech.rows(read_speech)[:MOST],
        "an4": [row for row in held_out if row.source == "an4"][::2][:MOST],
        "speechocean": [row for row in held_out if row.source == "speechocean"][::7][:MOST],
    }


def word_error(rows: list[Row], condition: str, transcribe: Transcribe) -> str:
    """Return the word error rate of the recordings through a radio condition, as text to print."""
    rng, wrong = np.random.default_rng(1), 0
    for row in rows:
        audio = row.audio()
        if condition in channel.CONDITIONS:
            audio = channel.standard(audio.astype(float), condition, rng).astype(np.float32)
        heard = transcribe(soxr.resample(audio, RADIO_RATE, RATE))
        wrong += edits(words(row.text), words(spelt_out(heard) if row.source == "an4" else heard))
    total = sum(len(words(row.text)) for row in rows)
    return f"{wrong / total:.1%} of {total} words"


def disagreement(calls: list[Path], transcribe: Transcribe, teacher: Transcribe) -> str:
    """Return the word error rate of real calls against the teacher's words, as text to print."""
    pairs = [(words(teacher(sound)), words(transcribe(sound))) for sound in map(read_audio, calls)]
    total = sum(len(theirs) for theirs, _ in pairs)
    return f"{sum(edits(*pair) for pair in pairs) / total:.1%} of {total} words"


def main() -> None:
    """Print the word error of each set, clean and through P25."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("read_speech", type=Path, help="other LibriSpeech readers")
    parser.add_argument("real", type=Path, help="the training folder, for its held-out speakers")
    parser.add_argument("--radio", type=Path, help="the real calls, for those that were held out")
    parser.add_argument("--delta", type=Path, default=RADIO_TUNING)
    parser.add_argument("--both", action="store_true", help="measure both listeners together")
    args = parser.parse_args()

    book = load_phrasebook()
    quick, both = (
        QuickListener(book, args.delta),
        Recogniser(EngineChoice.of(), book, is_live=False),
    )

    def transcribe(audio: Samples) -> str:
        if args.both:
            return both.hear(audio, Scene()).text
        return quick.hear(audio, Scene(), Context()).reading.text

    for name, rows in sets(args.read_speech, args.real).items():
        for condition in ("as it is", "p25"):
            print(f"{name}, {condition}: {word_error(rows, condition, transcribe)}", flush=True)
    if args.radio:
        calls = real_speech.calls(args.radio, held_out=True)
        share = disagreement(
            calls, transcribe, lambda x: both.second_transcript(x, Scene(), False).text
        )
        print(f"real calls, against the second listener: {share}")


if __name__ == "__main__":
    main()
