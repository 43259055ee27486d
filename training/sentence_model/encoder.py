"""This module defines the sentence model: a MiniLM encoder that scores each label at each token."""

from pathlib import Path

import onnx
import torch
from onnx.numpy_helper import to_array
from safetensors.torch import load_file
from torch import Tensor, nn
from torch.nn import functional

from parassist.understanding.reading.sentence_model.labels import LABELS

WIDTH, HEADS, WORDS, POSITIONS = 384, 12, 30522, 512

_PUBLISHED_NAMES = {
    "embeddings.word_embeddings": "words",
    "embeddings.position_embeddings": "positions",
    "embeddings.token_type_embeddings": "types",
    "embeddings.LayerNorm": "norm",
    "encoder.layer": "layers",
    "attention.self.": "",
    "attention.output.dense": "mix",
    "attention.output.LayerNorm": "mixed",
    "intermediate.dense": "widen",
    "output.dense": "narrow",
    "output.LayerNorm": "norm",
}


class Layer(nn.Module):
    """A layer is one transformer block: self-attention, and then a feed-forward network."""

    def __init__(self) -> None:
        super().__init__()
        self.query, self.key, self.value, self.mix = (nn.Linear(WIDTH, WIDTH) for _ in range(4))
        self.widen, self.narrow = nn.Linear(WIDTH, 4 * WIDTH), nn.Linear(4 * WIDTH, WIDTH)
        self.mixed, self.norm = nn.LayerNorm(WIDTH, 1e-12), nn.LayerNorm(WIDTH, 1e-12)

    def dropout(self, x: Tensor) -> Tensor:
        """Apply dropout with one mask for all of a line's tokens, which is far cheaper on a CPU."""
        if not self.training:
            return x
        return x * functional.dropout(x.new_ones(x.shape[0], 1, WIDTH), 0.1)

    def forward(self, x: Tensor, mask: Tensor | None) -> Tensor:
        query, key, value = (
            each(x).reshape(x.shape[0], -1, HEADS, WIDTH // HEADS).transpose(1, 2)
            for each in (self.query, self.key, self.value)
        )
        with torch.autocast("cpu", enabled=False):  # For short lines, this beats the fused kernel.
            scores = query.float() @ key.float().transpose(2, 3) / (WIDTH // HEADS) ** 0.5
            seen = (scores if mask is None else scores + mask).softmax(-1) @ value.float()
        x = self.mixed(x + self.dropout(self.mix(seen.transpose(1, 2).flatten(2))))
        return self.norm(x + self.dropout(self.narrow(functional.gelu(self.widen(x)))))


class Encoder(nn.Module):
    """This network is a published MiniLM encoder, with a new head that scores the labels."""

    def __init__(self, published: Path) -> None:
        super().__init__()
        self.words, self.positions = nn.Embedding(WORDS, WIDTH), nn.Embedding(POSITIONS, WIDTH)
        self.types, self.norm = nn.Embedding(2, WIDTH), nn.LayerNorm(WIDTH, 1e-12)
        weights = {_own_name(name): value for name, value in load_file(published).items()}
        self.layers = nn.ModuleList(Layer() for name in weights if name.endswith("query.bias"))
        self.load_state_dict({name: weights[name] for name in self.state_dict()})
        # It was published for single sentences, so the second one's marker starts as the first's.
        self.types.weight.data[1] = self.types.weight.data[0]
        self.types.weight.data[0] += 0.02 * torch.randn(WIDTH)
        self.words.requires_grad_(False)  # So words that training lacks keep their places.
        self.head = nn.Linear(WIDTH, len(LABELS))
        nn.init.constant_(self.head.bias, -4.0)

    def resume(self, exported: Path) -> None:
        """Load the weights of an exported ONNX model. Labels that it lacks start untrained."""
        model, own = onnx.load(exported), self.state_dict()
        stored = {x.name: torch.tensor(to_array(x)).float() for x in model.graph.initializer}

        def restored(name: str) -> Tensor:
            steps = stored[f"{name}_quantized"] - stored[f"{name}_zero_point"]
            return steps * stored[f"{name}_scale"]

        weights = {name: stored[name] for name in own if name in stored}
        weights["types.weight"] = restored("types.weight")
        for node in (node for node in model.graph.node if node.op_type == "MatMulInteger"):
            name = ".".join([*node.name.split("/")[1:-1], "weight"])
            weights[name] = restored(node.input[1].removesuffix("_quantized")).T
        labels = next(x.value for x in model.metadata_props if x.key == "labels").split()
        for name in ("head.weight", "head.bias"):
            own[name][[LABELS.index(label) for label in labels]] = weights.pop(name)
        self.load_state_dict(own | weights)

    def forward(self, ids: Tensor, types: Tensor, mask: Tensor | None = None) -> Tensor:
        """Return the logit of each label at each token."""
        positions = self.positions.weight[: ids.shape[1]]
        x = self.norm(self.words(ids) + self.types(types) + positions)
        for layer in self.layers:
            x = layer(x, mask)
        return self.head(x)


def _own_name(name: str) -> str:
    """Translate a published weight's name to its name in Encoder."""
    for published, own in _PUBLISHED_NAMES.items():
        name = name.replace(published, own)
    return name
