from collections.abc import Mapping
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def without(mapping: Mapping[Key, Value], *keys: Key) -> dict[Key, Value]:
    return {key: value for key, value in mapping.items() if key not in keys}
