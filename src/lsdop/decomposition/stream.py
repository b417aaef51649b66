"""Random numbers that are the same on every processor and in every release of NumPy."""

import math
from typing import TypeVar

import numpy as np

T = TypeVar("T")


class Stream:
    """Uses the raw output of PCG64, which NumPy keeps fixed, unlike the numbers from its `Generator`."""

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def uniforms(self, *shape: int) -> np.ndarray:
        """In [0, 1)."""
        return (self._bits.random_raw(math.prod(shape)) >> np.uint64(11)).reshape(shape) / 2**53

    def below(self, limit: int, count: int) -> np.ndarray:
        return (limit * self.uniforms(count)).astype(int)

    def sample(self, items: np.ndarray, count: int) -> list[int]:
        """At most `count` different items, by Floyd's method. Its time does not grow with the items."""
        chosen: list[int] = []
        first = max(len(items) - count, 0)
        for last, share in enumerate(self.uniforms(len(items) - first).tolist(), first):
            place = int(share * (last + 1))
            chosen.append(last if place in chosen else place)
        return items[chosen].tolist()

    def shuffled(self, items: list[T]) -> list[T]:
        return [items[index] for index in self.uniforms(len(items)).argsort(kind="stable").tolist()]
