"""Step 2: record clean synthetic speech. Clip N depends only on the seed and N."""

import argparse
import json
import random
from pathlib import Path

import numpy as np
import soundfile

from training import dialogue, minimal_pairs, sentences
from training.quick_voice import ManyVoices
from training.voices import RATE

# How often each kind of text is spoken.
SHARES = {
    "natural": 0.25,
    "pair": 0.27,
    "sentence": 0.15,
    "answer": 0.2,
    "headset": 0.03,
    "ordinary": 0.03,
    "routine": 0.07,
}
# The kind of lesson that each kind of text becomes. The rest become "fireground".
LESSONS = {"ordinary": "ordinary", "routine": "ordinary", "answer": "answer"}


def main() -> None:
    """Record each numbered clip that is not yet in the folder, with a JSON label beside it."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--styles", type=Path, required=True, help="kokoro-js's voices folder")
    parser.add_argument("--quick", type=Path, required=True, help="what quick_voice wrote")
    parser.add_argument("--routine", type=Path, required=True, help="lines of real radio talk")
    parser.add_argument("--wordnet", type=Path, default=Path("/usr/share/wordnet"))
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--count", type=int, default=3_600)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    voices = ManyVoices(args.styles, args.quick)
    natural = sentences.natural()[: -sentences.KEPT_FOR_CALIBRATION]
    ordinary = sentences.ordinary(args.wordnet)
    routine = sentences.routine(args.routine)
    replies, names = minimal_pairs.replies(natural), sentences.surnames(args.wordnet)
    for number in range(args.first, args.first + args.count):
        path = args.out / f"{number:05}.json"
        if path.exists():
            continue
        rng, signs = random.Random(f"{args.seed}:{number}"), []
        (kind,) = rng.choices(list(SHARES), list(SHARES.values()))
        if kind == "natural":
            text = natural[number % len(natural)]
        elif kind == "pair":
            text = minimal_pairs.either(rng.choice(replies), rng.choice(names), rng)
        elif kind == "ordinary":
            text = " ".join(rng.sample(ordinary, rng.choice([1, 1, 2, 3])))
        elif kind == "routine":
            text = rng.choice(routine)
        elif kind == "answer":
            text = dialogue.any_answer(sentences.unit(rng), rng)
        else:
            text, signs = sentences.fireground(rng, kind)
        said = sentences.spoken(text, rng)
        audio = voices.speak(said, "training", rng)
        soundfile.write(path.with_suffix(".flac"), audio / np.abs(audio).max() * 0.9, RATE)
        label = {
            "text": text,
            "said": said,
            "signs": signs,
            "kind": LESSONS.get(kind, "fireground"),
        }
        path.write_text(json.dumps(label), encoding="utf-8")


if __name__ == "__main__":
    main()
