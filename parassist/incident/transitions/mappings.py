"""This module has a helper for the state's mappings, which are never changed in place."""

from collections.abc import Mapping
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


def without(mapping: Mapping[Key, Value], *keys: Key) -> dict[Key, Value]:
    """Return a copy of the mapping without the given keys."""
    return {key: value for key, value in mapping.items() if key not in keys}
