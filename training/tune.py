"""Step 4: tune the whole encoder, the decoder at low rank, and a new CTC head.

Each core is a process that makes its own batches and steps the same shared weights, with no lock.
On a CPU that is faster than several threads on one batch.
"""

import argparse
import multiprocessing
import time
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional as f

from parassist.speech.ctc import ALPHABET
from parassist.speech.models import tuning
from training import batches, network
from training.batches import IGNORED, Batch, Batches

# Learning rates, by the prefix of the weights' names. "letters" is the CTC head, here and below.
RATES = {"encoder": 8e-5, "decoder": 4e-4, "letters": 7e-4}
LOSSES = {"words": 1.0, "letters": 0.6, "frames": 3.0}
# In a lesson with stock-model targets, their share of the word loss. The true words have the rest.
STOCK_ODDS = 0.7
RANK = 32
LETTER_LAYERS = ((256, 384, 5), (256, 256, 5), (len(ALPHABET), 256, 1))  # The CTC head's shapes.
# For this share of the time, the CTC head is still noise, so its loss does not move the encoder.
WARM_UP = 0.03
AVERAGE_OVER = 80  # Steps. The saved weights are a running average, which is steadier.

Weights = dict[str, Tensor]


def untrained(stock: Weights) -> Weights:
    """Return a delta that changes no stock weight yet, with a random CTC head."""
    delta = {}
    for name, weight in stock.items():
        if name.startswith("encoder/") and "position" not in name:
            delta[name] = torch.zeros_like(weight)
        elif name.startswith("decoder/layer_") and weight.ndim == 2:
            delta[f"{name}.up"] = torch.zeros(len(weight), RANK)
            delta[f"{name}.down"] = torch.randn(RANK, weight.shape[1]) / weight.shape[1] ** 0.5
    for layer, shape in enumerate(LETTER_LAYERS):
        delta[f"letters/{layer}/weight"] = torch.randn(shape) / (2 * shape[1] * shape[2]) ** 0.5
        delta[f"letters/{layer}/bias"] = torch.zeros(shape[0])
    return delta


def tuned(stock: Weights, delta: Weights) -> Weights:
    """Return the stock weights with the delta added, including its low-rank products."""
    model = stock | {name: stock.get(name, 0) + change for name, change in delta.items()}
    for name in (name.removesuffix(".up") for name in delta if name.endswith(".up")):
        model[name] = torch.addmm(stock[name], model[f"{name}.up"], model[f"{name}.down"])
    return model


def losses(model: Weights, batch: Batch, is_warm: bool) -> Tensor:
    """Return a batch's three losses: the decoder's words, the CTC head and the encoder's frames.

    The last is how far the frames have moved from the stock encoder's.
    """
    wanted = batch.labels != IGNORED
    encoded = network.encode(model, batch.mel)
    log_probs = network.decode(model, batch.tokens, encoded, wanted).float().log_softmax(-1)
    per_token = f.nll_loss(log_probs, batch.labels[wanted], reduction="none")
    words, frames, counts = log_probs.new_zeros(()), log_probs.new_zeros(()), wanted.sum(1).tolist()
    for row, (true, stock) in enumerate(zip(per_token.split(counts), batch.stock, strict=True)):
        words = words + true.sum() * (1 - STOCK_ODDS * bool(stock))
        if stock:
            clean = stock["encoded"].float()
            frames = frames + 1 - f.cosine_similarity(encoded[row, : len(clean)], clean).mean()
    if taught := [stock for stock in batch.stock if stock]:
        is_taught = torch.tensor([bool(stock) for stock in batch.stock])
        rows = is_taught.repeat_interleave(wanted.sum(1)).nonzero()
        choices, theirs = (torch.cat([s[key] for s in taught]) for key in ("choices", "odds"))
        words = words - STOCK_ODDS * (log_probs[rows, choices] * theirs).sum()
    ctc = _ctc_loss(network.letters(model, encoded if is_warm else encoded.detach()), batch)
    letter_count = max(sum(len(ways[0]) for ways in batch.letters), 100)
    return torch.stack([words / max(sum(counts), 30), ctc / letter_count, frames / len(encoded)])


def _ctc_loss(log_probs: Tensor, batch: Batch) -> Tensor:
    """Return the CTC head's loss. A clip whose start is lost has several right spellings."""
    rows = [row for row, ways in enumerate(batch.letters) for _ in ways]
    spellings = [way for ways in batch.letters for way in ways]
    each = f.ctc_loss(
        log_probs[rows].transpose(0, 1),
        torch.tensor([letter for way in spellings for letter in way], dtype=torch.long),
        [log_probs.shape[1]] * len(rows),
        [len(way) for way in spellings],
        reduction="none",
        zero_infinity=True,
    )
    by_clip = each.split([len(ways) for ways in batch.letters])
    return -torch.stack([(-ways).logsumexp(0) for ways in by_clip]).sum()


def train(
    stock: Weights, delta: Weights, data: Batches, minutes: float, pace: float, out: Path | None
) -> None:
    """Train the shared delta for some minutes. With `out`, save its running average there."""
    groups = [
        {"params": [delta[name] for name in delta if name.startswith(part)]} for part in RATES
    ]
    optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0, fused=True)
    average = {name: tensor.detach().clone() for name, tensor in delta.items()}
    started, totals = time.monotonic(), torch.zeros(len(LOSSES))
    for step, batch in enumerate(data, start=1):
        done = (time.monotonic() - started) / 60 / minutes
        for group, rate in zip(optimiser.param_groups, RATES.values(), strict=True):
            group["lr"] = pace * rate * max(0, min(step / 25, 1.02 - done))
        with torch.autocast("cpu", torch.bfloat16, enabled=network.HAS_BFLOAT16):
            parts = losses(tuned(stock, delta), batch, done > WARM_UP)
        (parts @ torch.tensor([*LOSSES.values()])).backward()
        for group in optimiser.param_groups:
            torch.nn.utils.clip_grad_norm_(group["params"], 1.0)
        optimiser.step()
        optimiser.zero_grad()
        totals += parts.detach()
        if out:
            for name, tensor in delta.items():
                average[name].lerp_(tensor.detach(), 1 / min(1 + step / 10, AVERAGE_OVER))
            if step % 100 == 0 or done >= 1:
                print(f"{step} steps, {done:.0%}, losses {totals / (step % 100 or 100)}")
                tuning.save(out, {name: tensor.numpy() for name, tensor in average.items()})
                totals.zero_()
        if done >= 1:
            return


def main() -> None:
    """Tune from the command line, with one process for each core."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lessons", type=Path)
    parser.add_argument("out", type=Path, help="the delta, an .npz file")
    parser.add_argument("--start", type=Path, help="a delta to go on from")
    parser.add_argument("--pace", type=float, default=1, help="a share of the learning rates")
    parser.add_argument("--minutes", type=float, default=60)
    parser.add_argument("--cores", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()

    torch.set_num_threads(1)
    torch.manual_seed(args.seed)
    stock, tokenizer = network.stock()
    delta = untrained(stock)
    stock |= {
        name: weight.bfloat16()
        for name, weight in stock.items()
        if network.HAS_BFLOAT16 and name.startswith("decoder/") and name.endswith("weight")
    }
    for name, change in (tuning.Stored(args.start) if args.start else {}).items():
        delta[name] = torch.from_numpy(change)
    for tensor in delta.values():
        tensor.share_memory_().requires_grad_()

    lessons = batches.load(args.lessons)
    first, *others = (Batches(lessons, tokenizer, args.seed * 100 + n) for n in range(args.cores))
    for data in others:
        given = (stock, delta, data, args.minutes, args.pace, None)
        multiprocessing.get_context("fork").Process(target=train, args=given, daemon=True).start()
    train(stock, delta, first, args.minutes, args.pace, args.out)


if __name__ == "__main__":
    main()
