"""This module sends lessons through a random radio channel, and batches them by length."""

import json
import random
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import soxr
import torch
from tokenizers import Tokenizer
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from parassist.speech import features
from parassist.speech.ctc import spelt
from training import channel, sentences
from training.lessons import START

# How often each kind of lesson is drawn.
SHARES = {
    "fireground": 0.41,
    "answer": 0.1,
    "ordinary": 0.08,
    "radio": 0.035,
    "librispeech": 0.05,
    "speechocean": 0.16,
    "an4": 0.06,
    "commands": 0.045,
    "rhymes": 0.04,
    "noise": 0.02,
}
BATCH_SECONDS = 40
PROMPTED_SHARE = 0.06
CLEAN_SHARE = 0.25  # The share of lessons with stock-model targets that skip the channel.
CLIPPED_SHARE = 0.5  # The share of answers that lose up to 0.35 s of their start.
IGNORED = -100  # The label of a token that the loss leaves out.


@dataclass(frozen=True)
class Lesson:
    """A lesson is one training clip, with its words as they are written and as they are spoken."""

    audio: channel.Wave
    text: str = ""
    said: str = ""
    signs: tuple[str, ...] = ()
    stock: dict[str, Tensor] = field(default_factory=dict)  # See `lessons.Stock`.
    lost: range = range(1)  # How many of its first letters may have been cut off.


@dataclass(frozen=True)
class Batch:
    """A batch is the inputs and targets for one training step."""

    mel: Tensor
    tokens: Tensor
    labels: Tensor
    letters: list[list[list[int]]]  # CTC targets: for each clip, the spellings that may be right.
    stock: list[dict[str, Tensor]]


def load(folder: Path) -> dict[str, list[Lesson]]:
    """Load the lessons that `training.lessons` wrote, by kind."""
    return {kind: [*map(_load, sorted(folder.glob(f"{kind}-*.npz")))] for kind in SHARES}


class Batches:
    """This iterable yields batches without end, with fresh noise on each lesson every time."""

    def __init__(self, lessons: dict[str, list[Lesson]], tokenizer: Tokenizer, seed: int) -> None:
        self.lessons, self.tokenizer = lessons, tokenizer
        self.rng, self.np = random.Random(seed), np.random.default_rng(seed)
        self.babble = [lesson.audio.astype(float) for lesson in lessons["librispeech"]]
        self._decks: dict[str, list[Lesson]] = {}

    def __iter__(self) -> Iterator[Batch]:
        waiting: dict[tuple[float, bool], list[Lesson]] = {}
        while True:
            lesson = self._next_lesson(self.rng.choices(list(SHARES), list(SHARES.values()))[0])
            seconds = features.short_window(2 * len(lesson.audio))
            key = seconds, seconds < 5 and self.rng.random() < PROMPTED_SHARE
            waiting.setdefault(key, []).append(lesson)
            if len(waiting[key]) * seconds >= BATCH_SECONDS:
                yield self._batch(waiting.pop(key), *key)

    def _draw(self, kind: str) -> Lesson:
        """Return a random lesson of this kind. Each comes once before any comes twice."""
        if not self._decks.get(kind):
            self._decks[kind] = self.rng.sample(self.lessons[kind], len(self.lessons[kind]))
        lesson = self._decks[kind].pop()
        return replace(lesson, audio=lesson.audio.astype(float))

    def _next_lesson(self, kind: str) -> Lesson:
        """Return a lesson of this kind, randomly altered and usually sent through a radio."""
        if kind == "noise":
            audio = channel.noise(self.rng.randrange(8000, 48000), self.np, self.babble) * 0.08
            return Lesson(channel.p25(audio) if self.rng.random() < 0.5 else audio)
        lesson = self._draw(kind)
        if kind == "fireground" and self.rng.random() < 0.1:
            lesson = self._run_together(lesson, self._draw(kind))
        if kind == "answer" and self.rng.random() < CLIPPED_SHARE:
            lesson = self._clipped(lesson)
        audio = lesson.audio
        if not lesson.stock:  # The stock model's frames would not line up after a change of timing.
            audio = soxr.resample(audio, channel.RATE * self.rng.uniform(0.88, 1.12), channel.RATE)
            before = self.rng.randrange(self.rng.choice([2400, 2400, 5200]))
            audio = np.pad(audio, (before, self.rng.randrange(200, 3200)))
        elif self.rng.random() < CLEAN_SHARE:
            return lesson
        audio = channel.transmit(audio, self.np, self.babble, is_radio=kind == "radio")
        return replace(lesson, audio=channel.keyed(audio, self.np))

    def _clipped(self, lesson: Lesson) -> Lesson:
        """Cut off a lesson's start, as when someone speaks before the radio has the channel."""
        cut = min(int(self.rng.uniform(0.05, 0.35) * channel.RATE), len(lesson.audio) // 2)
        letters = len(spelt(lesson.said))
        likely = round(letters * cut / len(lesson.audio))
        lost = range(max(0, likely - 2), min(letters, likely + 3))
        return replace(lesson, audio=lesson.audio[cut:], lost=lost)

    def _run_together(self, first: Lesson, second: Lesson) -> Lesson:
        """Join two lessons with a short pause, or return the first if both would be too long."""
        audio = [first.audio, np.zeros(self.rng.randrange(2000, 10000)), second.audio]
        if sum(map(len, audio)) > 12 * channel.RATE:
            return first
        text, said = f"{first.text} {second.text}", f"{first.said} {second.said}"
        return Lesson(np.concatenate(audio), text, said, first.signs)

    def _batch(self, lessons: list[Lesson], seconds: float, prompted: bool) -> Batch:
        """Turn lessons into padded spectrograms, decoder tokens and CTC targets."""
        wide = (
            soxr.resample(x.audio.astype(np.float32), channel.RATE, features.RATE) for x in lessons
        )
        mel = np.stack([features.mel(features.levelled(audio), seconds) for audio in wide])
        rows = [self._tokens_and_labels(lesson, prompted) for lesson in lessons]
        tokens, labels = (
            pad_sequence([torch.tensor(row[i]) for row in rows], True, padding)
            for i, padding in enumerate((0, IGNORED))
        )
        letters = [[spelt(x.said)[lost:] for lost in x.lost] for x in lessons]
        return Batch(torch.from_numpy(mel), tokens, labels, letters, [x.stock for x in lessons])

    def _tokens_and_labels(self, lesson: Lesson, prompted: bool) -> tuple[list[int], list[int]]:
        """Return the decoder's input tokens and labels, after any prompt of call signs."""
        start = START
        if prompted:  # The call sign is often absent, so that the prompt is not simply copied.
            names = {sign for sign in lesson.signs if self.rng.random() < 0.75}
            names |= {sentences.unit(self.rng) for _ in range(6)} | {sentences.sector(self.rng)}
            shuffled = self.rng.sample(sorted(names), len(names))
            start = f"<|startofprev|> {', '.join(shuffled)}.{START}"
        before, words = (
            self.tokenizer.encode(text, add_special_tokens=False).ids
            for text in (start, f" {lesson.text}".rstrip() + "<|endoftext|>")
        )
        return [*before, *words[:-1]], [*[IGNORED] * (len(before) - 1), *words]


def _load(path: Path) -> Lesson:
    with np.load(path) as stored:
        label = json.loads(str(stored["label"]))
        taught = set(stored.files) - {"audio", "label"} if label["text"] else ()
        stock = {name: torch.from_numpy(stored[name]) for name in taught}
        return Lesson(stored["audio"], label["text"], label["said"], tuple(label["signs"]), stock)
