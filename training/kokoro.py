"""This module downloads the Kokoro-82M speech model, and can cut off its last, slowest part.

The model is taken at full precision. In eight bits, its sums overflow on a processor without VNNI
instructions, and the speech comes out slurred.
"""

from typing import Any

import onnx
from huggingface_hub import hf_hub_download
from onnx.helper import make_graph, make_tensor_value_info

REPOSITORY = "onnx-community/Kokoro-82M-v1.0-ONNX"
# The inputs to the model's last part: 512 features and the pitch, 80 times a second.
FEATURES = ["/decoder/decoder/decode.3/Div_4_output_0", "/decoder/decoder/Unsqueeze_output_0"]


def model(features: bool = False, sound: bool = True) -> bytes:
    """Return Kokoro as ONNX, with the outputs that are asked for: the sound, then the features."""
    whole = onnx.load(hf_hub_download(REPOSITORY, "onnx/model.onnx"))
    graph = whole.graph
    outputs = [*graph.output] * sound + [
        make_tensor_value_info(name, onnx.TensorProto.FLOAT, None) for name in FEATURES * features
    ]
    nodes = [*graph.node] if sound else _needed_for(FEATURES, [*graph.node])
    graph.CopyFrom(make_graph(nodes, "kokoro", graph.input, outputs, graph.initializer))
    return bytes(whole.SerializeToString())


def _needed_for(outputs: list[str], nodes: list[Any]) -> list[Any]:
    """Return only the graph's nodes that these outputs depend on, in their order."""
    wanted, kept = set(outputs), []
    for node in reversed(nodes):
        if wanted & set(node.output):
            inner = (n for entry in node.attribute for n in entry.g.node)
            wanted |= {name for each in (node, *inner) for name in each.input}
            kept.append(node)
    return kept[::-1]
