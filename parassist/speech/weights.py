"""CTranslate2's `model.bin`, and the radio tuning that is added to it."""

import io
import math
import struct
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

Delta = Mapping[str, NDArray[np.float32]]
Tensor = tuple[str, NDArray[Any]]

_TYPES = ("<f4", "i1", "<i2", "<i4", "<f2")  # In the order of CTranslate2's codes.
_ROWS_AT_ONCE = 2048  # The embeddings would take 80 MB in full precision.


def tensors(model: BinaryIO) -> Iterator[Tensor]:
    """One at a time. It leaves the file at what follows them."""
    _heading(model)
    for _ in range(_take(model, "I")[0]):
        name = _name(model).rstrip(b"\0").decode()
        shape = _take(model, f"{_take(model, 'B')[0]}I")
        code, size = _take(model, "BI")
        yield name, np.frombuffer(model.read(size), _TYPES[code]).reshape(shape)


def with_delta(stock: BinaryIO, delta: Delta, share: float = 1) -> io.BytesIO:
    """The tuned model, already in 8 bits: CTranslate2 would hold four copies to convert it.

    A lesser share is of the encoder's change alone, and leaves the decoder as it was.
    """
    model, count = io.BytesIO(), 0
    model.write(_heading(stock) + bytes(4))
    count_at = model.tell() - 4
    for name, weight in tensors(stock):
        for label, array in _compact(name, _changed(name, weight, delta, share)):
            code = _TYPES.index(array.dtype.str.lstrip("|"))
            layout = f"<H{len(label) + 1}sB{array.ndim}IBI"
            sizes = (array.ndim, *array.shape, code, array.nbytes)
            model.write(struct.pack(layout, len(label) + 1, label.encode(), *sizes))
            model.write(array.reshape(-1).data)
            count += 1
    aliases = [(_name(stock), _name(stock)) for _ in range(_take(stock, "I")[0])]
    model.write(struct.pack("<I", len(aliases)))
    for each in (each for pair in aliases for each in pair):
        model.write(struct.pack("<H", len(each)) + each)
    model.seek(count_at)
    model.write(struct.pack("<I", count))
    model.seek(0)
    return model


def _changed(name: str, weight: NDArray[Any], delta: Delta, share: float) -> NDArray[Any]:
    """A change to the encoder is stored whole, and one to the decoder as two thin factors."""
    if share == 1 and f"{name}.up" in delta:
        return np.asarray(weight + delta[f"{name}.up"] @ delta[f"{name}.down"])
    return weight + share * delta[name] if name in delta else weight


def _compact(name: str, weight: NDArray[Any]) -> list[Tensor]:
    if weight.ndim != 2 or not name.endswith("/weight"):
        return [(name, weight.astype(np.float32) if weight.dtype == np.float16 else weight)]
    small, scales = np.empty(weight.shape, np.int8), np.empty(len(weight), np.float32)
    for part in range(math.ceil(len(weight) / _ROWS_AT_ONCE)):
        span = slice(part * _ROWS_AT_ONCE, (part + 1) * _ROWS_AT_ONCE)
        rows = weight[span].astype(np.float32)
        scales[span] = 127 / np.abs(rows).max(axis=1).clip(min=1e-9)
        small[span] = np.rint(rows * scales[span, None])
    return [(name, small), (f"{name}_scale", scales)]


def _take(model: BinaryIO, layout: str) -> tuple[int, ...]:
    return struct.unpack(f"<{layout}", model.read(struct.calcsize(f"<{layout}")))


def _name(model: BinaryIO) -> bytes:
    return model.read(_take(model, "H")[0])


def _heading(model: BinaryIO) -> bytes:
    """The format's version, the architecture's name, and its revision."""
    model.seek(4)
    length = 4 + 2 + len(_name(model)) + 4
    model.seek(0)
    return model.read(length)


class Stored(Mapping[str, NDArray[np.float32]]):
    """A saved delta. Each array is unpacked when it is asked for."""

    def __init__(self, path: Path) -> None:
        self._packed = np.load(io.BytesIO(path.read_bytes()))
        self._names = [name for name in self._packed.files if not name.endswith(".scale")]

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        return np.asarray(self._packed[name] * self._packed[f"{name}.scale"])

    def __contains__(self, name: object) -> bool:
        return name in self._names  # A Mapping's own would unpack it.

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def save(path: Path, delta: Delta) -> None:
    """Each row as small whole numbers and one scale, which is what makes it fit in a package."""
    stored = {}
    for name, change in delta.items():
        largest = np.abs(change).max(axis=tuple(range(1, change.ndim)) or None, keepdims=True)
        is_bulky = change.ndim > 1 and name.startswith("encoder/")
        scale = np.maximum(largest, 1e-9) / (31 if is_bulky else 127)
        stored[name] = np.round(change / scale).astype(np.int8)
        stored[f"{name}.scale"] = scale.astype(np.float32)
    np.savez_compressed(path, allow_pickle=False, **stored)
