"""Step 3: store each clean clip with its words and, for some, the untuned model's outputs.

Training toward the stock (untuned) encoder's frames and decoder's probabilities keeps ordinary
English from being forgotten while the fireground is learned. Real radio has no transcripts, so the
second listener writes them.
"""

import argparse
import json
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import ctranslate2
import numpy as np
import soundfile
import soxr
import torch

from parassist.radio.files import read_audio
from parassist.speech import features
from parassist.speech.features import RADIO_RATE, Samples
from parassist.speech.models import catalogue
from parassist.speech.whisper import STOCK_WINDOW, Whisper, segments
from training import network, real_speech, sentences
from training.transcripts import spelt_out, words

LONGEST = 13  # Seconds.
LEAST_FIT = -0.75  # The mean log probability of a transcript that is worth learning from.
START = "<|startoftranscript|><|notimestamps|>"
ODDS_KEPT = 12  # How many of the stock decoder's likeliest choices are kept for each token.
# The share of each kind of clip that is stored with the stock model's outputs.
TAUGHT = {"ordinary": 1, "librispeech": 1, "speechocean": 0.15, "an4": 0.15}


@dataclass(frozen=True)
class Clip:
    """A clip is one clean recording at 8 kHz, with its words and the call signs in them."""

    kind: str
    name: str
    audio: Samples
    text: str = ""  # As it is written. If it is empty, the stock model's transcript is used.
    said: str = ""  # As it is spoken.
    signs: tuple[str, ...] = ()


def real_clips(folder: Path, rng: random.Random) -> Iterator[Clip]:
    """Yield the clips of the real speakers who are not held out.

    LibriSpeech has few readers, so each of its clips gives four, stretched and cropped at random.
    """
    for number, row in enumerate(real_speech.rows(folder)):
        if real_speech.held_out(row):
            continue
        text = re.sub(r"\b[b-z]\b", lambda letter: letter[0].upper(), row.text)
        clip = Clip(row.source, f"{number:05}", row.audio(), f"{text[0].upper()}{text[1:]}.")
        if row.source != "librispeech":
            yield replace(clip, said=row.text)
            continue
        for take in range(4):
            audio = soxr.resample(clip.audio, RADIO_RATE * rng.uniform(0.86, 1.18), RADIO_RATE)
            start = rng.randrange(max(1, len(audio) - (LONGEST - 1) * RADIO_RATE))
            part = audio[start : start + (LONGEST - 1) * RADIO_RATE]
            said = row.text if len(part) == len(audio) else ""
            yield Clip(clip.kind, f"{clip.name}-{take}", part, "", said)


def synthetic_clips(folder: Path) -> Iterator[Clip]:
    """Yield the clips that `training.speak` recorded."""
    for path in sorted(folder.glob("*.json")):
        label = json.loads(path.read_text(encoding="utf-8"))
        audio = soundfile.read(path.with_suffix(".flac"), dtype="float32")[0]
        signs = tuple(label["signs"])
        yield Clip(label["kind"], path.stem, audio, label["text"], label["said"], signs)


def radio_clips(folder: Path) -> Iterator[Clip]:
    """Yield real radio calls in parts, with the second listener's words where it is fairly sure."""
    teacher = Whisper(catalogue.find("whisper", catalogue.SECOND.folder_name))
    for number, path in enumerate(real_speech.calls(folder, held_out=False)):
        for part, samples in enumerate(segments(read_audio(path), 8)):
            guess = teacher.decode(teacher.encode(samples))[0]
            if guess.text and guess.fit > LEAST_FIT:
                audio = soxr.resample(samples, features.RATE, RADIO_RATE)
                yield Clip("radio", f"{number:05}-{part}", audio, guess.text)


class Stock:
    """This class runs the stock (untuned) Whisper, whose outputs are targets in training."""

    def __init__(self) -> None:
        self._weights, self._tokenizer = network.stock()
        folder = catalogue.loadable(catalogue.find("whisper", catalogue.QUICK.folder_name))
        self._model = ctranslate2.models.Whisper(str(folder), compute_type="int8", intra_threads=1)

    @torch.no_grad()
    @torch.autocast("cpu", torch.bfloat16, enabled=network.HAS_BFLOAT16)
    def lesson(self, clip: Clip, rng: random.Random) -> tuple[Clip, dict[str, Any]]:
        """Return the clip, padded and transcribed, with the stock model's frames and choices."""
        audio = np.pad(clip.audio, (rng.randrange(3000), rng.randrange(400, 2400)))
        wide = features.levelled(soxr.resample(audio, RADIO_RATE, features.RATE))
        mel = torch.from_numpy(features.mel(wide, STOCK_WINDOW)[None])
        frames, text = network.encode(self._weights, mel), clip.text
        if clip.kind != "ordinary":  # Prefer the stock model's spelling, if its words are right.
            guess = self._guess(frames)
            text = guess if not text or words(spelt_out(guess)) == words(text) else text
        ids = self._tokenizer.encode(f"{START} {text}", add_special_tokens=False).ids
        tokens = torch.tensor([ids])
        logits = network.decode(self._weights, tokens, frames, torch.arange(len(ids))[None] > 0)
        odds, choices = logits.float()[:, : network.TEXT_TOKENS].topk(ODDS_KEPT)
        return replace(clip, audio=audio, text=text), {
            "encoded": frames[0, : len(audio) // 160].half().numpy(),
            "odds": odds.softmax(-1).numpy(),
            "choices": choices.numpy(),
        }

    def _guess(self, frames: torch.Tensor) -> str:
        """Return the stock model's greedy transcript of the encoded frames."""
        encoded = frames.float().contiguous().numpy()
        start = self._tokenizer.encode(START, add_special_tokens=False).ids
        view = ctranslate2.StorageView.from_array(encoded)
        (result,) = self._model.generate(view, [start], beam_size=1, max_length=130)
        return self._tokenizer.decode(result.sequences_ids[0]).strip()


def main() -> None:
    """Write a lesson file for each clip that has none yet."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("--speech", type=Path, help="the folder that training.speak wrote")
    parser.add_argument("--real", type=Path, help="real speakers, with their transcripts")
    parser.add_argument("--radio", type=Path, help="real radio calls, as .wav files")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--shares", type=int, default=1, help="to run several at once")
    parser.add_argument("--share", type=int, default=0)
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    stock = Stock()
    clips = [*real_clips(args.real, random.Random(args.seed))] if args.real else []
    clips += synthetic_clips(args.speech) if args.speech else []
    clips += radio_clips(args.radio) if args.radio else []
    for clip in clips[args.share :: args.shares]:
        path, taught = args.out / f"{clip.kind}-{clip.name}.npz", {}
        rng = random.Random(f"{args.seed}:{path.stem}")
        if path.exists() or len(clip.audio) > LONGEST * RADIO_RATE:
            continue
        if rng.random() < TAUGHT.get(clip.kind, 0):
            clip, taught = stock.lesson(clip, rng)
        said = clip.said or sentences.spoken(clip.text, rng)
        label = json.dumps({"text": clip.text, "said": said, "signs": clip.signs})
        np.savez(path, audio=clip.audio.astype(np.float16), label=label, **taught)


if __name__ == "__main__":
    main()
