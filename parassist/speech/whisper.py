"""This module runs Whisper on CTranslate2. A clip is encoded once, then decoded and scored."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from parassist.inputs import InputError
from parassist.speech import features
from parassist.speech.ctc import CtcScorer
from parassist.speech.features import RATE, Samples
from parassist.speech.models import catalogue
from parassist.speech.models.tuning import RADIO_TUNING, Stored

LONGEST = 12  # Seconds in the longest segment that the tuned model is given.
SILENT = 1e-5
BEAM = 5
MAX_PROMPT_TOKENS = 120
_TOKENS_PER_SECOND = 9  # A cap, since Whisper can loop.
STOCK_WINDOW = 15  # Seconds. Whisper was trained on 30, and untuned it fails on much less than 15.


@dataclass(frozen=True)
class EncodedSound:
    """An encoded sound is the encoder's output for one clip, with the clip's length."""

    encoded: Any
    seconds: float


class Decoded(NamedTuple):
    """This is one text from the decoder's beam search, with its score and its length in tokens."""

    text: str
    score: float  # Its log probability.
    tokens: int

    @property
    def mean_score(self) -> float:
        return self.score / max(1, self.tokens)


class TokenScore(NamedTuple):
    """A token score is one token's log probability, with its place in the text."""

    start: int
    end: int
    score: float


def segments(samples: Samples, seconds: float = LONGEST) -> Iterator[Samples]:
    """Yield a recording in segments of at most `seconds`, leaving out any that are silent."""
    return (part for part in _cut(samples, seconds) if len(part) and part.std() > SILENT)


def _cut(samples: Samples, seconds: float) -> Iterator[Samples]:
    """Yield a recording in segments of at most `seconds`, cutting where it is quietest."""
    longest, step = int(seconds * RATE), RATE // 10
    while len(samples) > longest:
        earliest, latest = longest // 2 // step, min(longest, len(samples) - RATE) // step
        levels = samples[: latest * step].reshape(-1, step).std(axis=1)
        quiet = np.convolve(levels, np.ones(3), "same")[earliest : latest - 1]
        cut = (earliest + int(quiet.argmin())) * step + step // 2
        yield samples[:cut]
        samples = samples[cut:]
    yield samples


def _thread_count() -> int:
    """Return how many threads to use: at most 4, and no more than a container or service allows."""
    allowed = getattr(os, "sched_getaffinity", None)
    return min(4, len(allowed(0)) if allowed else os.cpu_count() or 1)


class Whisper:
    """This class runs any Whisper model in CTranslate2's format, with no radio tuning."""

    def __init__(self, folder: Path, device: str = "cpu") -> None:
        import ctranslate2
        from tokenizers import Tokenizer

        try:
            self._model = ctranslate2.models.Whisper(
                str(folder), device, compute_type="int8", intra_threads=_thread_count()
            )
            self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        except Exception as error:  # Both libraries raise bare exceptions.
            raise InputError(f"The Whisper model {folder} cannot be loaded: {error}") from error
        self._storage = ctranslate2.StorageView.from_array
        task = "<|en|><|transcribe|>" if self._model.is_multilingual else ""
        self._start = self._tokens(f"<|startoftranscript|>{task}<|notimestamps|>")

    def _tokens(self, text: str) -> list[int]:
        return list(self._tokenizer.encode(text, add_special_tokens=False).ids)

    def _text(self, tokens: list[int]) -> str:
        text: str = self._tokenizer.decode(tokens).strip()
        return text if any(map(str.isalnum, text)) else ""

    def _mel(self, samples: Samples) -> Samples:
        return features.mel(features.levelled(samples), STOCK_WINDOW, self._model.n_mels)

    def encode(self, samples: Samples) -> EncodedSound:
        mel = self._mel(samples)[None]
        return EncodedSound(self._model.encode(self._storage(mel)), len(samples) / RATE)

    def decode(self, clip: EncodedSound, prompt: str = "") -> list[Decoded]:
        """Return what the clip may say, the likeliest first."""
        hint = self._tokens(f" {prompt.replace('<|', '')}")[-MAX_PROMPT_TOKENS:]
        opening = [*self._tokens("<|startofprev|>"), *hint] * bool(prompt) + self._start
        most = 10 + int(clip.seconds * _TOKENS_PER_SECOND)
        (result,) = self._model.generate(
            clip.encoded,
            [opening],
            beam_size=BEAM,
            num_hypotheses=BEAM,
            length_penalty=1,
            return_scores=True,
            max_length=min(448, max(2 * most, most + len(opening))),
            suppress_blank=False,
        )
        return [
            Decoded(self._text(ids), mean * max(1, len(ids)), len(ids))
            for ids, mean in zip(result.sequences_ids, result.scores, strict=True)
        ]


class RadioWhisper(Whisper):
    """This class runs the radio-tuned Whisper model, which also has a CTC head.

    It needs a window little longer than the clip, where a stock model needs `STOCK_WINDOW`.
    """

    def __init__(self, tuning: Path = RADIO_TUNING) -> None:
        super().__init__(catalogue.quick_listener(tuning))
        changes = Stored(tuning)
        self._head = {name: changes[name] for name in changes if name.startswith("letters/")}

    def _mel(self, samples: Samples) -> Samples:
        narrow = features.levelled(features.narrowed(samples))
        return features.mel(narrow, features.short_window(len(samples)))

    def ctc(self, clip: EncodedSound) -> CtcScorer:
        return CtcScorer(self._head, np.array(clip.encoded)[0])

    def score(self, clip: EncodedSound, texts: Sequence[str]) -> list[list[TokenScore]]:
        """Return the log probability of each token of each text, given the tokens before it."""
        encodings = [self._tokenizer.encode(f" {text}", add_special_tokens=False) for text in texts]
        encoded = np.ascontiguousarray(np.repeat(np.array(clip.encoded), len(texts), axis=0))
        results = self._model.align(
            self._storage(encoded),
            self._start[:-1],
            [encoding.ids for encoding in encodings],
            2,  # Frames to align in time. Only the probabilities are wanted, so the fewest.
            median_filter_width=1,
        )
        return [
            [
                TokenScore(max(0, start - 1), end - 1, math.log(max(probability, 1e-12)))
                for (start, end), probability in zip(
                    encoding.offsets, result.text_token_probs, strict=False
                )
            ]
            for encoding, result in zip(encodings, results, strict=True)
        ]
