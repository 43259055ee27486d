"""Tune the sentence model, and write it as ONNX.

python -m training.sentence_model.tune REAL_TALK.txt MODEL.onnx --epochs N [--start MODEL.onnx]
"""

import argparse
import random
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import onnx
import torch
from huggingface_hub import hf_hub_download
from onnxruntime.quantization import QuantType, quantize_dynamic
from tokenizers import Tokenizer
from torch import Tensor
from torch.nn.functional import binary_cross_entropy_with_logits
from torch.nn.utils.rnn import pad_sequence

from parassist.understanding.reading.sentence_model.labels import LABELS, Label
from parassist.understanding.reading.sentence_model.model_words import clauses
from parassist.understanding.reading.sentence_model.network import Encoded, encode
from training.sentence_model import corpus
from training.sentence_model.encoder import Encoder
from training.sentence_model.examples import Example, Lessons

BASE = "sentence-transformers/all-MiniLM-L6-v2"
CASES = Path(__file__).parents[2] / "tests" / "understanding" / "reading" / "cases"
BATCH, RATE, HEAD_RATE, REAL_PER_EPOCH = 32, 1.8e-4, 4e-3, 1800
SMOOTHING = 0.002  # So that no line, however oddly labelled, can push a score without limit.
HAS_BFLOAT16 = torch.ops.mkldnn._is_mkldnn_bf16_supported()  # Without it, 32 bits are far quicker.

# The labels that decide a roll call or an alarm count for more.
_GRAVE = corpus.ROLL | {Label.NEW_TROUBLE, Label.OF_VICTIM}
WEIGHTS = torch.tensor([2.5 if label in _GRAVE else 1.0 for label in LABELS])
# The other labels are seldom true, so their true cases count double.
RARE = torch.tensor([1.0 if label in _GRAVE else 2.0 for label in LABELS])

Batch = list[tuple[Example, Encoded]]


def batches(examples: Sequence[Example], tokenizer: Tokenizer, rng: random.Random) -> list[Batch]:
    """Return shuffled batches of examples of like length, so that little is spent on padding."""
    encoded = [(each, encode(tokenizer, each.before, each.words)) for each in examples]
    encoded.sort(key=lambda pair: len(pair[1].ids) + 6 * rng.random())
    cut = [encoded[start : start + BATCH] for start in range(0, len(encoded), BATCH)]
    return rng.sample(cut, len(cut))


def loss_of(model: Encoder, batch: Batch) -> Tensor:
    """Return a batch's weighted cross-entropy, over only the labels known for each line."""
    ids, types = (
        pad_sequence([torch.tensor(getattr(each, name)) for _, each in batch], batch_first=True)
        for name in ("ids", "types")
    )
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        logits = model(ids, types, -1e4 * (ids == 0)[:, None, None, :])
    scores, lines = zip(*_pooled_scores(logits.float(), batch), strict=True)
    truth = torch.tensor([[label in line.labels for label in LABELS] for line in lines]).float()
    known = torch.tensor([[label in line.known for label in LABELS] for line in lines])
    truth = truth.clamp(max=1 - SMOOTHING)
    losses = binary_cross_entropy_with_logits(
        torch.stack(scores), truth, reduction="none", pos_weight=RARE
    )
    return (losses * known * WEIGHTS).sum() / len(lines)


def _pooled_scores(logits: Tensor, batch: Batch) -> Iterator[tuple[Tensor, corpus.Line]]:
    """Yield two sets of logits for each line, pooled as `Scores.of` and `Scores.anywhere` do.

    What is true of a line is true of it as a whole, and of some clause in it.
    """
    for row, (example, encoded) in zip(logits.unbind(), batch, strict=True):
        belongs = (torch.arange(len(example.words))[:, None] == torch.tensor(encoded.words)).float()
        belongs /= belongs.sum(1, keepdim=True).clamp(min=1)
        for span, line in example.parts:
            spans = [span, *(each for each in clauses(example.words) if each.start in span)]
            pools = torch.stack([belongs[each.start : each.stop].mean(0) for each in spans])
            means = pools @ row[: len(encoded.words)]
            yield means[0], line
            yield means.amax(0), line


def tune(model: Encoder, real_talk: Path, tokenizer: Tokenizer, epochs: int, pace: float) -> None:
    """Train the model on the written lines, with fresh stock phrases and real talk each epoch."""
    rng, started = random.Random(epochs + pace), time.monotonic()
    written = [*corpus.written(), *corpus.reader_cases(CASES)]
    real = [x for x in corpus.real(real_talk)[: corpus.REAL_FOR_TRAINING] if len(x.text) < 300]
    lessons = Lessons(written, rng)
    body = [p for name, p in model.named_parameters() if p.requires_grad and "head" not in name]
    groups = [{"params": body}, {"params": model.head.parameters()}]
    optimiser = torch.optim.AdamW(groups, weight_decay=0.01, fused=True)
    for epoch in range(epochs):
        lines = [*written, *corpus.stock(rng), *rng.sample(real, REAL_PER_EPOCH)]
        lines += [line for line in written if line.known & corpus.RESCUE]  # They are few.
        steps, total = batches(list(lessons.of(lines)), tokenizer, rng), 0.0
        for step, batch in enumerate(steps):
            done = (epoch + step / len(steps)) / epochs
            for group, rate in zip(optimiser.param_groups, (RATE, HEAD_RATE), strict=True):
                group["lr"] = pace * rate * min(done / 0.04 + 0.01, (1 - done) / 0.96)
            loss = loss_of(model, batch)
            loss.backward()
            torch.nn.utils.clip_grad_norm_(body, 2.0)
            optimiser.step()
            optimiser.zero_grad()
            total += loss.item() / len(steps)
        print(
            f"epoch {epoch + 1}: loss {total:.3f}, {time.monotonic() - started:.0f} s", flush=True
        )


def export(model: Encoder, tokenizer: Tokenizer, path: Path) -> None:
    """Write the model as quantised ONNX, with its labels and tokenizer inside.

    The weights have 7 bits, since 8 can overflow on processors that lack VNNI.
    """
    ids = torch.ones(1, 8, dtype=torch.long)
    with tempfile.TemporaryDirectory() as folder:
        full = Path(folder) / "full.onnx"
        torch.onnx.export(
            model,
            (ids, torch.ones_like(ids)),
            full,
            input_names=["ids", "types"],
            output_names=["logits"],
            dynamic_axes={name: {1: "length"} for name in ("ids", "types", "logits")},
            opset_version=17,
            dynamo=False,
        )
        quantize_dynamic(
            full, path, per_channel=True, reduce_range=True, weight_type=QuantType.QInt8
        )
    small = onnx.load(path)
    for node in small.graph.node:
        node.doc_string = ""  # It would hold the paths of the computer that made it.
    onnx.helper.set_model_props(
        small, {"labels": " ".join(LABELS), "tokenizer": tokenizer.to_str()}
    )
    onnx.save(small, path)


def main() -> None:
    """Tune and export the model from the command line."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real_talk", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--epochs", type=int, default=10)
    parser.add_argument("--base", default=BASE, help="a MiniLM encoder on Hugging Face")
    parser.add_argument("--start", type=Path, help="go on from this model")
    parser.add_argument("--pace", type=float, default=1.0, help="scales the learning rates")
    options = parser.parse_args()
    tokenizer = Tokenizer.from_file(hf_hub_download(options.base, "tokenizer.json"))
    tokenizer.no_padding()
    tokenizer.no_truncation()
    torch.manual_seed(1)
    model = Encoder(Path(hf_hub_download(options.base, "model.safetensors")))
    if options.start:
        model.resume(options.start)
    tune(model, options.real_talk, tokenizer, options.epochs, options.pace)
    export(model.eval(), tokenizer, options.output)


if __name__ == "__main__":
    main()
