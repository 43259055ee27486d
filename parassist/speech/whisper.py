"""Whisper on CTranslate2: encode a clip once, then decode and score against that encoding."""

import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from parassist.inputs import InputError
from parassist.speech import catalogue, features, weights
from parassist.speech.features import RATE, Samples

RADIO_DELTA = Path(__file__).with_name("radio-delta.npz")

# How much of the delta is added. All of it hears short replies best, and other speech worse than
# the stock model does. A part of it hears other speech better.
FOR_REPLIES, FOR_SPEECH, STOCK = 1.0, 0.35, 0.0

LONGEST = 14  # Seconds heard at once.
MAX_PROMPT_TOKENS = 120
_TOKENS_PER_SECOND = 9  # A cap, since Whisper can loop.
_LONG_WINDOW = 15  # Seconds. The stock encoder was trained on 30, and fails on much less.


@dataclass(frozen=True)
class EncodedSound:
    encoded: Any
    seconds: float
    clarity: float


def stretches(samples: Samples) -> Iterator[Samples]:
    """A long transmission in parts that fit a window, cut where it is quietest."""
    longest, step = LONGEST * RATE, RATE // 10
    while len(samples) > longest:
        earliest, latest = longest // 2 // step, min(longest, len(samples) - RATE) // step
        levels = samples[: latest * step].reshape(-1, step).std(axis=1)
        quiet = np.convolve(levels, np.ones(3), "same")[earliest : latest - 1]
        cut = (earliest + int(quiet.argmin())) * step + step // 2
        yield samples[:cut]
        samples = samples[cut:]
    yield samples


class Whisper:
    def __init__(
        self, tuning: float = STOCK, folder: Path | None = None, delta: Path = RADIO_DELTA
    ) -> None:
        """The embedded model with that much of the delta, or else the model in `folder`."""
        import ctranslate2
        from tokenizers import Tokenizer

        self.is_tuned = tuning > STOCK
        self._window = 30 if folder else None if tuning == FOR_REPLIES else _LONG_WINDOW
        options = {"compute_type": "int8", "intra_threads": min(4, os.cpu_count() or 1)}
        try:
            if folder:
                self._tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
                self._model = ctranslate2.models.Whisper(str(folder), **options)
            else:
                files = catalogue.embedded_files()
                self._tokenizer = Tokenizer.from_buffer(files["tokenizer.json"])
                if self.is_tuned:
                    files["model.bin"] = weights.with_delta(files.pop("model.bin"), delta, tuning)
                self._model = ctranslate2.models.Whisper("tiny.en", files=files, **options)
        except InputError:
            raise
        except Exception as error:  # Both libraries raise bare exceptions.
            raise InputError(
                f"The Whisper model {folder or 'tiny.en'} cannot be loaded: {error}"
            ) from error
        self._storage = ctranslate2.StorageView.from_array
        task = "<|en|><|transcribe|>" if self._model.is_multilingual else ""
        self._start = self._tokens(f"<|startoftranscript|>{task}<|notimestamps|>")

    def _tokens(self, text: str) -> list[int]:
        return list(self._tokenizer.encode(text, add_special_tokens=False).ids)

    def _opening(self, prompt: str) -> list[int]:
        if not prompt:
            return self._start
        words = self._tokens(f" {prompt.replace('<|', '')}")[-MAX_PROMPT_TOKENS:]
        return [*self._tokens("<|startofprev|>"), *words, *self._start]

    def encode(self, samples: Samples) -> EncodedSound:
        heard = features.levelled(features.narrowed(samples) if self.is_tuned else samples)
        window = self._window or features.short_window(len(samples))
        mel = features.mel(heard, window, self._model.n_mels)
        return EncodedSound(
            self._model.encode(self._storage(mel[None])),
            len(samples) / RATE,
            features.clarity(samples),
        )

    def decode(self, clip: EncodedSound, prompt: str = "", beam: int = 1) -> list[str]:
        """The likeliest first."""
        opening = self._opening(prompt)
        most = 10 + int(clip.seconds * _TOKENS_PER_SECOND)
        (result,) = self._model.generate(
            clip.encoded,
            [opening],
            beam_size=beam,
            num_hypotheses=beam,
            length_penalty=1,
            max_length=min(448, max(2 * most, most + len(opening))),
            suppress_blank=not self.is_tuned,
        )
        return [self._tokenizer.decode(tokens).strip() for tokens in result.sequences_ids]

    def score(
        self, clip: EncodedSound, texts: Sequence[str], prompt: str = ""
    ) -> list[list[tuple[int, int, float]]]:
        """For each text, each token's span in it and its log probability given the audio."""
        encodings = [self._tokenizer.encode(f" {text}", add_special_tokens=False) for text in texts]
        encoded = np.ascontiguousarray(np.repeat(np.array(clip.encoded), len(texts), axis=0))
        results = self._model.align(
            self._storage(encoded),
            self._opening(prompt)[:-1],
            [encoding.ids for encoding in encodings],
            2,  # Frames to align in time. Only the probabilities are wanted, so the fewest.
            median_filter_width=1,
        )
        return [
            [
                (max(0, start - 1), end - 1, math.log(max(probability, 1e-12)))
                for (start, end), probability in zip(
                    encoding.offsets, result.text_token_probs, strict=False
                )
            ]
            for encoding, result in zip(encodings, results, strict=True)
        ]
