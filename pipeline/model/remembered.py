"""What a function gives, worked out once, for what a fleet's pages ask by the hundred thousand."""

from collections.abc import Callable
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")

_MOST = 20_000


class Remembered(dict[K, V]):
    """A look-up takes half as long as in `lru_cache`. A full one starts anew."""

    def __init__(self, function: Callable[[K], V]) -> None:
        self._function = function

    def __missing__(self, key: K) -> V:
        if len(self) >= _MOST:
            self.clear()
        result = self[key] = self._function(key)
        return result
