"""This module stores and applies the radio tuning, a set of changes to Whisper's weights."""

import io
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

RADIO_TUNING = Path(__file__).with_name("radio-delta.npz")

Tuning = Mapping[str, NDArray[np.float32]]


def tuned(name: str, weight: NDArray[np.float32], tuning: Tuning) -> NDArray[np.float32]:
    """Return a weight with its change added. The decoder's are stored as two low-rank factors."""
    if f"{name}.up" in tuning:
        return np.asarray(weight + tuning[f"{name}.up"] @ tuning[f"{name}.down"])
    return weight + tuning[name] if name in tuning else weight


class Stored(Mapping[str, NDArray[np.float32]]):
    """This mapping reads a saved tuning, and unpacks each array only when it is asked for."""

    def __init__(self, path: Path) -> None:
        self._packed = np.load(io.BytesIO(path.read_bytes()))
        self._names = [name for name in self._packed.files if not name.endswith(".scale")]

    def __getitem__(self, name: str) -> NDArray[np.float32]:
        return np.asarray(self._packed[name] * self._packed[f"{name}.scale"])

    def __contains__(self, name: object) -> bool:
        return name in self._names  # The inherited method would unpack the array.

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


def save(path: Path, tuning: Tuning) -> None:
    """Save a tuning with each row quantised to int8 and one scale, so that it fits in a package."""
    stored = {}
    for name, change in tuning.items():
        largest = np.abs(change).max(axis=tuple(range(1, change.ndim)) or None, keepdims=True)
        is_bulky = change.ndim > 1 and name.startswith("encoder/")
        scale = np.maximum(largest, 1e-9) / (31 if is_bulky else 127)
        stored[name] = np.round(change / scale).astype(np.int8)
        stored[f"{name}.scale"] = scale.astype(np.float32)
    np.savez_compressed(path, allow_pickle=False, **stored)
