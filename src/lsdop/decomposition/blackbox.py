"""What a grouping method knows of the objective, and how it asks for values.

A method is a generator function that takes a `BlackBox` and returns a `Grouping`. It gets values by
`values = yield from box.evaluate(rows)`, so it reads like a plain function, while its caller asks and tells.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np

from lsdop.decomposition.resolution import EXACT, HUGE, Tolerance, gamma

T = TypeVar("T")
# Yields rows, is sent the values of the first few, and returns a T in the end.
Probing: TypeAlias = Generator[np.ndarray, np.ndarray, T]


class Changed(Exception):
    """Raised inside a waiting method when the objective has changed, so earlier values are outdated."""


class Undefined(Exception):
    """Ends a method: the objective has no value at one of its probes."""


class Grouping(NamedTuple):
    """What a method found."""

    labels: np.ndarray  # equal for the variables of one group
    additive: bool = True  # the method assumes that the objective is a sum of one function per group
    faint: bool = False  # the result depends on an interaction so weak that rounding could have caused it
    regroup: Callable[[Tolerance], np.ndarray] | None = None  # regroups under a tolerance, at no cost


def groups_of(labels: np.ndarray) -> list[list[int]]:
    """Ordered by their first variable."""
    groups = defaultdict(list)
    for variable, label in enumerate(labels.tolist()):
        groups[label].append(variable)
    return list(groups.values())


@dataclass(eq=False)
class BlackBox:
    """An objective in a box without fixed variables, with the options of the decomposition."""

    lower: np.ndarray
    upper: np.ndarray
    threshold: str
    maximize: bool | None  # None if it is not known
    seed: int
    tolerance: Tolerance = EXACT
    progress: int = 0  # a method increases it with each result that a change would not undo
    seen: list[np.ndarray] = field(default_factory=list)  # all values so far
    largest: float = 0.0  # the largest of their magnitudes
    least: float = math.inf  # the smallest magnitude that is not zero
    at_largest: np.ndarray | None = None  # the probes that gave these two
    at_least: np.ndarray | None = None

    @property
    def dimension(self) -> int:
        return len(self.lower)

    @property
    def middle(self) -> np.ndarray:
        return self.lower + (self.upper - self.lower) / 2

    @property
    def roundoff(self) -> float:
        """RDG2's bound on the round-off of Λ, relative to |f1| + |f2| + |f3| + |f4|."""
        return gamma(math.sqrt(self.dimension) + 2)

    def point_at(self, shares: np.ndarray) -> np.ndarray:
        """The point, or the rows, at these fractions of each variable's range."""
        return self.lower + (self.upper - self.lower) * shares

    def evaluate_first(self, rows: np.ndarray) -> Probing[np.ndarray]:
        """The values of the first few rows, or of all."""
        values = yield rows
        for index, size in enumerate(map(abs, values.tolist())):
            if not size < math.inf:
                raise Undefined
            if size > self.largest:
                self.largest, self.at_largest = min(size, HUGE), rows[index].copy()
            if 0 < size < self.least:
                self.least, self.at_least = size, rows[index].copy()
        self.seen.append(values.clip(-HUGE, HUGE) if self.largest == HUGE else values)
        return self.seen[-1]

    def evaluate(self, rows: np.ndarray) -> Probing[list[float]]:
        """The values of all rows."""
        values: list[float] = []
        while len(values) < len(rows):
            values += (yield from self.evaluate_first(rows[len(values) :])).tolist()
        return values

    def repeat_if_changed(self, step: Callable[..., Probing[T]], *arguments: object) -> Probing[T]:
        """Repeat a step until all its values come from one environment."""
        while True:
            try:
                result = yield from step(*arguments)
            except Changed:
                continue
            self.progress += 1
            return result
