"""How much of each voice's radio calls a machine listener gets wrong, after the P25 codec."""

import argparse
from pathlib import Path

import numpy as np
import soxr
from faster_whisper import WhisperModel

from parassist.speech.features import RADIO_RATE, RATE
from parassist.speech.voices.synthesiser import Synthesiser
from tests.support.fire import everything_said
from training import channel
from training.transcripts import edits, words


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("listener", type=Path, help="a stock Whisper, in CTranslate2's format")
    args = parser.parse_args()

    listener = WhisperModel(str(args.listener), compute_type="int8")
    calls = [text for to, text in everything_said() if to == "radio"]
    total = sum(len(words(text)) for text in calls)
    for voice in ("pyttsx3", "neural"):
        synthesiser, rng, wrong, seconds = Synthesiser(voice), np.random.default_rng(1), 0, 0.0
        for text in calls:
            sound = soxr.resample(synthesiser.render(text, on_air=True), RATE, RADIO_RATE)
            sent = channel.standard(sound.astype(float), "p25", rng).astype(np.float32)
            parts, _ = listener.transcribe(
                soxr.resample(sent, RADIO_RATE, RATE), "en", temperature=0, max_new_tokens=80
            )
            wrong += edits(words(text), words(" ".join(part.text for part in parts)))
            seconds += len(sound) / RADIO_RATE
        synthesiser.close()
        print(f"{voice}: {wrong / total:.0%} of {total} words wrong, in {seconds:.0f} s of calls")


if __name__ == "__main__":
    main()
