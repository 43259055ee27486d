"""This module implements Whisper in PyTorch, with its weights named as CTranslate2 names them."""

from collections.abc import Mapping

import torch
from tokenizers import Tokenizer
from torch import Tensor
from torch.nn import functional as f

from parassist.speech.models import catalogue, convert

LAYERS, HEADS = 4, 6
TEXT_TOKENS = 50_257  # This includes the end of text. Later tokens are for tasks and times.
HAS_BFLOAT16 = torch.ops.mkldnn._is_mkldnn_bf16_supported()  # Emulating it is far slower.

Weights = Mapping[str, Tensor]


def stock() -> tuple[dict[str, Tensor], Tokenizer]:
    """Return the quick listener's untuned weights, and its tokenizer."""
    folder = catalogue.find("whisper", catalogue.QUICK.folder_name)
    tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
    return {name: torch.tensor(array) for name, array in convert.weights(folder)}, tokenizer


def encode(w: Weights, mel: Tensor) -> Tensor:
    """Run the encoder on a batch of mel spectrograms, and return its frames."""
    x = f.gelu(f.conv1d(mel, w["encoder/conv1/weight"], w["encoder/conv1/bias"], padding=1))
    x = f.gelu(f.conv1d(x, w["encoder/conv2/weight"], w["encoder/conv2/bias"], 2, padding=1))
    x = x.transpose(1, 2).float() + w["encoder/position_encodings/encodings"][: x.shape[2]]
    for layer in range(LAYERS):
        x = x + _self_attention(w, f"encoder/layer_{layer}/self_attention", x, causal=False)
        x = x + _feed_forward(w, f"encoder/layer_{layer}/ffn", x)
    return _norm(w, "encoder", x)


def decode(w: Weights, tokens: Tensor, encoded: Tensor, wanted: Tensor) -> Tensor:
    """Run the decoder, and return the logits for the token after each wanted position."""
    x = w["decoder/embeddings/weight"][tokens].float()
    x = x + w["decoder/position_encodings/encodings"][: tokens.shape[1]]
    for layer in range(LAYERS):
        name = f"decoder/layer_{layer}"
        x = x + _self_attention(w, f"{name}/self_attention", x, causal=True)
        query = _linear(w, f"{name}/attention/linear_0", _norm(w, f"{name}/attention", x))
        key, value = _linear(w, f"{name}/attention/linear_1", encoded).chunk(2, dim=-1)
        x = x + _linear(w, f"{name}/attention/linear_2", _attend(query, key, value, causal=False))
        x = x + _feed_forward(w, f"{name}/ffn", x)
    return f.linear(_norm(w, "decoder", x[wanted]), w["decoder/embeddings/weight"])


def letters(w: Weights, encoded: Tensor) -> Tensor:
    """Run the CTC head, and return the log probability of each letter in each frame.

    This matches `parassist.speech.ctc`. The head's weights are stored under "letters/".
    """
    x = encoded.mT
    for layer in range(3):
        weight, bias = w[f"letters/{layer}/weight"], w[f"letters/{layer}/bias"]
        x = f.conv1d(x.relu() if layer else x, weight, bias, padding=weight.shape[2] // 2)
    return x.mT.float().log_softmax(-1)


def _linear(w: Weights, name: str, x: Tensor) -> Tensor:
    return f.linear(x, w[f"{name}/weight"], w[f"{name}/bias"])


def _norm(w: Weights, name: str, x: Tensor) -> Tensor:
    gamma, beta = w[f"{name}/layer_norm/gamma"].float(), w[f"{name}/layer_norm/beta"].float()
    return f.layer_norm(x, x.shape[-1:], gamma, beta)


def _attend(query: Tensor, key: Tensor, value: Tensor, causal: bool) -> Tensor:
    query, key, value = (x.unflatten(-1, (HEADS, -1)).transpose(1, 2) for x in (query, key, value))
    if not HAS_BFLOAT16:
        attended = f.scaled_dot_product_attention(query, key, value, is_causal=causal)
        return attended.transpose(1, 2).flatten(2)
    # Written out, because PyTorch's fused attention is slower than this in bfloat16 on a CPU.
    scores = (query * query.shape[-1] ** -0.5) @ key.transpose(2, 3)
    if causal:
        scores = scores.masked_fill(torch.ones(scores.shape[2:], dtype=torch.bool).triu(1), -1e4)
    attended = scores.softmax(-1) @ value
    return attended.transpose(1, 2).flatten(2)


def _self_attention(w: Weights, name: str, x: Tensor, causal: bool) -> Tensor:
    query, key, value = _linear(w, f"{name}/linear_0", _norm(w, name, x)).chunk(3, dim=-1)
    return _linear(w, f"{name}/linear_1", _attend(query, key, value, causal))


def _feed_forward(w: Weights, name: str, x: Tensor) -> Tensor:
    return _linear(w, f"{name}/linear_1", f.gelu(_linear(w, f"{name}/linear_0", _norm(w, name, x))))
