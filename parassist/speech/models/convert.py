"""This module converts a Whisper model from the form that OpenAI publishes to CTranslate2's.

CTranslate2's own converter needs PyTorch, which would add gigabytes to an install. This one reads
the weights one at a time, and keeps each matrix in eight bits.
"""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from parassist.inputs import InputError
from parassist.speech.models.tuning import Tuning, tuned

CHECKPOINT_FILES = ("config.json", "generation_config.json", "tokenizer.json", "model.safetensors")

Weight = tuple[str, NDArray[np.float32]]

_ROWS_AT_ONCE = 2048  # The embeddings are too large to copy whole.
_TIME_STEP = 0.02  # Seconds between Whisper's timestamp tokens.


def is_checkpoint(folder: Path) -> bool:
    """Return whether a folder holds a Whisper model as it is published."""
    return all((folder / name).is_file() for name in CHECKPOINT_FILES)


def convert(checkpoint: Path, target: Path, tuning: Tuning | None = None) -> None:
    """Write the model into a new folder, with the tuning added if one is given."""
    try:
        model = _model(checkpoint, tuning or {})
    except Exception as error:  # Three libraries raise their own errors, some of them bare.
        raise InputError(f"{checkpoint} is not a Whisper model, or is damaged: {error}") from error
    target.mkdir()
    model.save(str(target))
    shutil.copyfile(checkpoint / "tokenizer.json", target / "tokenizer.json")


def weights(checkpoint: Path) -> Iterator[Weight]:
    """Yield each weight of a published model, under the name that CTranslate2 has for it."""
    config, read = _json(checkpoint / "config.json"), _Reader(checkpoint / "model.safetensors")
    for layer in ("conv1", "conv2"):
        yield from read.linear(f"encoder/{layer}", f"encoder.{layer}")
    yield "decoder/embeddings/weight", read("decoder.embed_tokens.weight")
    for half in ("encoder", "decoder"):
        yield f"{half}/position_encodings/encodings", read(f"{half}.embed_positions.weight")
        yield from read.norm(half, f"{half}.layer_norm")
        for number in range(config[f"{half}_layers"]):
            yield from _layer(read, f"{half}/layer_{number}", f"{half}.layers.{number}")


class _Reader:
    """This reader loads weights by name from a safetensors file."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def __call__(self, name: str) -> NDArray[np.float32]:
        from safetensors import safe_open

        # The file is mapped afresh each time, so that what has been read leaves the memory.
        with safe_open(self._path, "numpy") as file:  # type: ignore[no-untyped-call, unused-ignore]
            return np.asarray(file.get_tensor(f"model.{name}"), np.float32)

    def linear(self, name: str, *sources: str) -> Iterator[Weight]:
        """Yield the weight and bias of linear layers fused into one. `k_proj` has no bias."""
        matrices = [self(f"{source}.weight") for source in sources]
        biases = [
            np.zeros(len(matrix), np.float32) if "k_proj" in source else self(f"{source}.bias")
            for source, matrix in zip(sources, matrices, strict=True)
        ]
        yield f"{name}/weight", np.concatenate(matrices)
        yield f"{name}/bias", np.concatenate(biases)

    def norm(self, name: str, source: str) -> Iterator[Weight]:
        yield f"{name}/layer_norm/gamma", self(f"{source}.weight")
        yield f"{name}/layer_norm/beta", self(f"{source}.bias")


def _layer(read: _Reader, name: str, source: str) -> Iterator[Weight]:
    """Yield the weights of one transformer layer, under CTranslate2's names."""
    attentions = {("self_attention", "self_attn"): [("q", "k", "v"), ("out",)]}
    if name.startswith("decoder"):
        attentions["attention", "encoder_attn"] = [("q",), ("k", "v"), ("out",)]
    for (ours, theirs), layers in attentions.items():
        yield from read.norm(f"{name}/{ours}", f"{source}.{theirs}_layer_norm")
        for number, parts in enumerate(layers):
            sources = (f"{source}.{theirs}.{part}_proj" for part in parts)
            yield from read.linear(f"{name}/{ours}/linear_{number}", *sources)
    yield from read.norm(f"{name}/ffn", f"{source}.final_layer_norm")
    yield from read.linear(f"{name}/ffn/linear_0", f"{source}.fc1")
    yield from read.linear(f"{name}/ffn/linear_1", f"{source}.fc2")


def _model(checkpoint: Path, tuning: Tuning) -> Any:
    """Build the CTranslate2 model from a published one, tuned and quantised to eight bits."""
    from ctranslate2.specs import WhisperSpec, model_spec

    config = _json(checkpoint / "config.json")
    halves = ("encoder", "decoder")
    model = WhisperSpec(
        *(config[f"{x}_{y}"] for x in halves for y in ("layers", "attention_heads"))
    )
    for name, stock in weights(checkpoint):
        scope, field = name.rsplit("/", 1)
        part, weight = model_spec.index_spec(model, scope), tuned(name, stock, tuning)
        if field == "weight" and weight.ndim == 2:
            part.weight, part.weight_scale = _in_eight_bits(weight)
        else:
            setattr(part, field, weight)
    embeddings, output = model.decoder.embeddings, model.decoder.projection
    output.weight, output.weight_scale = embeddings.weight, embeddings.weight_scale
    model.register_vocabulary(_vocabulary(checkpoint, config["vocab_size"]))

    generation = _json(checkpoint / "generation_config.json")
    model.config.suppress_ids = generation["suppress_tokens"]
    model.config.suppress_ids_begin = generation["begin_suppress_tokens"]
    model.config.alignment_heads = generation.get("alignment_heads", [])
    model.config.lang_ids = sorted(generation.get("lang_to_id", {}).values())
    model.validate()
    model.optimize()  # This stores the shared embeddings only once.
    return model


def _in_eight_bits(weight: NDArray[np.float32]) -> tuple[NDArray[np.int8], NDArray[np.float32]]:
    """Quantise a matrix to int8, and return it with the scale that each row was multiplied by."""
    small, scales = np.empty(weight.shape, np.int8), np.empty(len(weight), np.float32)
    for start in range(0, len(weight), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        scales[rows] = 127 / np.abs(weight[rows]).max(axis=1).clip(min=1e-9)
        small[rows] = np.rint(weight[rows] * scales[rows, None])
    return small, scales


def _vocabulary(checkpoint: Path, size: int) -> list[str]:
    """Return every token in order. Older tokenizers leave out the timestamps, which come last."""
    from tokenizers import Tokenizer

    numbers = Tokenizer.from_file(str(checkpoint / "tokenizer.json")).get_vocab()
    tokens = sorted(numbers, key=numbers.__getitem__)
    return tokens + [f"<|{step * _TIME_STEP:.2f}|>" for step in range(size - len(tokens))]


def _json(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))
