"""Checks inside the box that the objective is a sum over given groups. A failed check merges groups."""

import numpy as np

from lsdop.decomposition.blackbox import BlackBox, Probing
from lsdop.decomposition.recursion import Difference, Moves, Sweep, scale_of
from lsdop.decomposition.resolution import fixed_uniforms

# Inside the box the terms of a sum may cancel, and the round-off then exceeds RDG2's bound. A check is more
# tolerant than the sweep that it starts, so that the sweep can find the interaction that the check saw.
_SWEEP_SLACK, _CHECK_SLACK = 8, 256


class Checker:
    """Merges groups by sweeps and checks. `labels` gives each variable the first variable of its group."""

    def __init__(self, box: BlackBox, labels: np.ndarray) -> None:
        _, firsts, group_of = np.unique(labels, return_index=True, return_inverse=True)
        self.box, self.labels = box, firsts[group_of]
        self.checks = self.passed = 0  # the checks in total, and those passed in a row
        self.scale = 0.0  # the greatest |f1| + |f2| + |f3| + |f4| of the checks
        self.has_effect = np.zeros(box.dimension, dtype=bool)  # as for a `Sweep`
        self.saw_flat = False  # two points of a check had the same value
        self.faint = False  # as for a `Grouping`

    @property
    def is_one_group(self) -> bool:
        return not self.labels.any()

    def two_points(self, key: int) -> np.ndarray:
        """Fixed pseudo-random points inside the box."""
        return self.box.point_at(fixed_uniforms(key, 2 * self.box.dimension).reshape(2, -1))

    def next_points(self) -> np.ndarray:
        return self.two_points(2 * self.checks + 2)

    def sweep(self, moves: Moves, slack: float = _SWEEP_SLACK) -> Probing[bool]:
        """Return whether it merged any groups."""
        sweep = Sweep(self.box, self.labels, moves, slack * self.box.roundoff, self.scale)
        yield from sweep.run()
        merged, self.labels = bool((sweep.labels != self.labels).any()), sweep.labels
        self.has_effect |= sweep.has_effect
        self.faint |= sweep.faint
        return merged

    def check(self, p: np.ndarray, q: np.ndarray) -> Probing[list[float]]:
        """Test half of the groups against the rest. Return f at p, at two mixtures of p and q, and at q."""
        box, in_a = self.box, self._next_half()
        points = np.array([p, np.where(in_a, q, p), np.where(in_a, p, q), q])
        values = yield from box.repeat_if_changed(box.evaluate, points)
        self.checks, self.scale = self.checks + 1, max(self.scale, scale_of(values))
        self.saw_flat |= len(set(values)) < len(values)
        bound = max(_CHECK_SLACK * box.roundoff * self.scale, 2 * box.tolerance.at(self.scale))
        difference = Difference.of(values, bound)
        self.faint |= difference.is_faint(self.scale)
        self.passed = 0 if difference.interacts else self.passed + 1
        if difference.interacts:
            yield from self._merge(points, values)
        return values

    def _next_half(self) -> np.ndarray:
        """A round numbers the groups at random and splits them by each bit, which separates every pair."""
        names, group_of = np.unique(self.labels, return_inverse=True)
        round_, bit = divmod(self.checks, (len(names) - 1).bit_length())
        numbers = np.argsort(fixed_uniforms(2 * round_ + 1, len(names)), kind="stable")
        return (numbers[group_of] >> bit & 1).astype(bool)

    def _merge(self, points: np.ndarray, values: list[float]) -> Probing[None]:
        """Sweep from each point towards its opposite.

        The outlier goes first, since the others may lie on a plateau.
        """
        for i in sorted(range(4), key=lambda i: -scale_of([values[i] - value for value in values])):
            if (yield from self.sweep(Moves(points[i], points[3 - i], points[3 - i]))):
                return
        # The groups are not additive and no sweep tells which of them interact, so only one group is safe.
        self.labels = np.zeros_like(self.labels)
