"""This module loads and runs the sentence model: one ONNX file, with its tokenizer and labels."""

from collections.abc import Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from parassist.understanding.reading.sentence_model.labels import LABELS
from parassist.understanding.reading.sentence_model.model_words import Word

if TYPE_CHECKING:
    from tokenizers import Tokenizer

FILE = Path(__file__).with_name("model.onnx")
START, SEPARATOR = 101, 102  # In BERT's vocabulary.
# Subword tokens of the previous transmission. Its end is kept, since that is being answered.
LONGEST_BEFORE = 48
LONGEST = 400  # Subword tokens of this transmission. The network can take 512 in all.

Logits = NDArray[np.float32]


class Encoded(NamedTuple):
    """This is the network's input for one transmission, with an entry for each subword token."""

    ids: list[int]
    types: list[int]  # 0 for the transmission before, and 1 for this one.
    words: list[int]  # The index of the word of this transmission that each is part of, or -1.


def encode(tokenizer: "Tokenizer", before: Sequence[Word], words: Sequence[Word]) -> Encoded:
    """Return the previous transmission and this one as a BERT sentence pair, cut to length."""
    earlier, own = (
        tokenizer.encode(
            [word.text + word.pause for word in each],
            is_pretokenized=True,
            add_special_tokens=False,
        )
        for each in (before, words)
    )
    head = [START, *earlier.ids[-LONGEST_BEFORE:], SEPARATOR]
    body = [*own.ids[:LONGEST], SEPARATOR]
    of_words = [*[-1] * len(head), *(word or 0 for word in own.word_ids[:LONGEST]), -1]
    return Encoded(head + body, [0] * len(head) + [1] * len(body), of_words)


class Network:
    """This class runs the ONNX model on one CPU thread, and caches its recent results."""

    def __init__(self, path: Path) -> None:
        import onnxruntime
        from tokenizers import Tokenizer

        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        options.enable_cpu_mem_arena = False
        self._session = onnxruntime.InferenceSession(str(path), options, ["CPUExecutionProvider"])
        stored = self._session.get_modelmeta().custom_metadata_map
        if stored["labels"].split() != [*LABELS]:
            raise ValueError("it was made for another version of parassist")
        self._tokenizer = Tokenizer.from_str(stored["tokenizer"])
        # Rival hypotheses often differ only in a call sign, and so give the same input.
        self.logits = lru_cache(maxsize=256)(self._logits)

    def _logits(self, before: tuple[Word, ...], words: tuple[Word, ...]) -> Logits:
        """Return a logit for each word (row) and label (column), averaged over its subwords."""
        encoded = encode(self._tokenizer, before, words)
        inputs = {"ids": np.array([encoded.ids]), "types": np.array([encoded.types])}
        (parts,) = self._session.run(None, inputs)[0]
        belongs = np.equal.outer(np.arange(len(words)), encoded.words).astype(np.float32)
        return np.asarray(belongs @ parts / belongs.sum(axis=1, keepdims=True).clip(min=1))


@cache
def _network_or_error(path: Path) -> Network | str:
    """Return the network in this file, or the reason why it did not load."""
    try:
        return Network(path)
    except Exception as error:  # onnxruntime's own errors share no narrower base.
        return str(error).rpartition(" : ")[2].strip().rstrip(".") or type(error).__name__


def network() -> Network | None:
    """Return the sentence model, or None if it could not be loaded."""
    loaded = _network_or_error(FILE)
    return loaded if isinstance(loaded, Network) else None


def problem() -> str | None:
    """Return a message for the user if the sentence model did not load, and otherwise None."""
    loaded = _network_or_error(FILE)
    if isinstance(loaded, Network):
        return None
    return (
        f"The sentence model did not load ({loaded}). Only plain words count as a PAR, and only "
        "stock phrases raise an alarm. Reinstall parassist."
    )
