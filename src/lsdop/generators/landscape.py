"""A landscape as a `Problem` sees it."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from lsdop.engine.random import Random
from lsdop.engine.structs import Struct
from lsdop.generators.composite import Composite, begin, change
from lsdop.generators.contract import Component
from lsdop.generators.evaluation import FullEvaluator, follow


class Landscape:
    """A sum of compiled components. It starts in its first environment, and `change` moves to the next."""

    is_compiled = True
    sign = 1.0  # of the values as users see them
    box = None  # the dynamics give it

    def __init__(self, components: Sequence[Component], ranges: Struct, random: Random) -> None:
        self.composite = Composite(ranges=ranges, random=random, components=components)
        begin(self.composite)
        self._evaluator: FullEvaluator | None = None

    @cached_property
    def components(self) -> Sequence[Any]:
        """The true structure: each item has `variables` and a `view()`."""
        return self.composite.components

    @property
    def evaluator(self) -> FullEvaluator:
        """Built on first use: a replay of the changes needs none."""
        self._evaluator = self._evaluator or FullEvaluator.of(self.composite)
        return self._evaluator

    @property
    def optimum(self) -> float:
        return self.composite.optimum

    def optimal_point(self) -> np.ndarray | None:
        """A point with the optimum's value: the centre of each component's highest peak."""
        point = np.empty(self.composite.dimension)
        for view in (each.view() for each in self.components):
            point[view.variables] = view.centers[np.argmax(view.heights)]
        return point

    def values(self, rows: np.ndarray) -> np.ndarray:
        return self.evaluator(self.composite, rows)

    peek = values

    def change(self) -> None:
        self._move_peaks()
        if self._evaluator:
            follow(self._evaluator, self.composite)

    def _move_peaks(self) -> None:
        change(self.composite)

    def drawn(self) -> list[dict[str, Any]]:
        """What each component draws once per run."""
        return [each.drawn() for each in self.composite.components]

    def replay(self) -> Iterator[np.ndarray]:
        """For each environment in turn, the changing parameters that decide the values."""
        views = [view for each in self.composite.components for view in each.changing()]
        while True:
            yield np.concatenate(views, axis=None)
            self.change()

    def state(self) -> None:
        """There is no state to store, since the changes can be replayed from the seed."""

    def resume(self, state: None, changes: int) -> None:
        for _ in range(changes):
            self.change()
