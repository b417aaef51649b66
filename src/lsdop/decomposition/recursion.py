"""The recursion of efficient recursive differential grouping (Yang, Zhou, Li and Yao, 2021)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lsdop import compatibility
from lsdop.decomposition.blackbox import BlackBox, Changed, Probing
from lsdop.decomposition.resolution import CLEAR_EFFECT, FAINT

__getattr__ = compatibility.moved_from(__name__)

# A variable's effect must be this many times the tolerance for its interactions to be visible.
_CLEAR_OF_TOLERANCE = 8


class Moves(NamedTuple):
    """Where probes lie: at `base`, with a set A of variables moved to `a`, a set B to `b`, or both."""

    base: np.ndarray
    a: np.ndarray
    b: np.ndarray


class Difference(NamedTuple):
    """Λ = (f(A moved) − f(base)) − (f(both moved) − f(B moved)), and the bound on its error."""

    value: float
    bound: float

    @classmethod
    def of(cls, values: Sequence[float], bound: float) -> "Difference":
        f1, f2, f3, f4 = values
        return cls((f2 - f1) - (f4 - f3), bound)

    @property
    def interacts(self) -> bool:
        return abs(self.value) > self.bound

    def is_faint(self, scale: float) -> bool:
        return self.bound < abs(self.value) < FAINT * scale

    def explains(self, whole: "Difference") -> bool:
        return abs(whole.value - self.value) <= max(self.bound, whole.bound)


def scale_of(values: Sequence[float]) -> float:
    return math.fsum(map(abs, values))


class Sweep:
    """Takes each group in turn as A, and merges into it the later groups that interact, until none does.

    `labels` gives each variable the first variable of its group.
    """

    def __init__(
        self, box: BlackBox, labels: np.ndarray, moves: Moves, roundoff: float, scale: float
    ) -> None:
        self.box, self.labels, self.moves, self.roundoff = box, labels.copy(), moves, roundoff
        # The greatest |f1| + |f2| + |f3| + |f4| so far. That of a single test is too small where terms of f
        # cancel.
        self.scale = scale
        self.has_effect = np.zeros(len(labels), dtype=bool)  # by label: that group clearly changed the value
        self.faint = False  # as for a `Grouping`
        self.label = 0  # the label of A
        self.known: list[float] = []  # f at the base, then with A moved

    def run(self) -> Probing[None]:
        while (later := np.flatnonzero(self.labels > self.label)).size:
            # The candidates for B are the later variables, by group. `edges` holds where each group starts.
            self.candidates = later[np.argsort(self.labels[later], kind="stable")]
            self.edges = np.flatnonzero(np.diff(self.labels[self.candidates], prepend=-1, append=-1))
            self.a_moved = np.where(self.labels == self.label, self.moves.a, self.moves.base)
            try:
                grew = yield from self._search(0, len(self.edges) - 1)
            except Changed:
                self.known = []
                continue
            self.known = self.known[:1]
            if not grew:
                self.label = int(self.labels[self.candidates[0]])
                self.box.progress += 1

    def _search(self, start: int, stop: int) -> Probing[bool]:
        """Merge into A the groups from `start` up to `stop` that interact. Return whether any do."""
        difference = yield from self._test(start, stop)
        if difference.interacts:
            yield from self._narrow(start, start, stop, difference)
        return difference.interacts

    def _narrow(self, origin: int, start: int, stop: int, whole: Difference) -> Probing[None]:
        """Bisect candidate groups of which at least one interacts with A.

        The groups from `origin` up to `start` were found not to interact, but they are moved too, as they
        were for `whole`. Otherwise an interaction that shows only when two groups move together would be
        blamed on a third.
        """
        if stop - start == 1:
            self.labels[self._variables(start, stop)] = self.label
            self.box.progress += 1
            return
        middle = (start + stop) // 2
        half = yield from self._test(origin, middle)
        if not half.interacts:
            yield from self._narrow(origin, middle, stop, whole)
            return
        yield from self._narrow(origin, start, middle, half)
        if not half.explains(whole):
            yield from self._search(middle, stop)

    def _test(self, start: int, stop: int) -> Probing[Difference]:
        """A against the candidate groups from `start` up to `stop`."""
        b = self._variables(start, stop)
        rows = np.array([self.moves.base, self.a_moved, self.moves.base, self.a_moved])
        rows[2:, b] = self.moves.b[b]
        f1, f2, f3, f4 = values = self.known + (yield from self.box.evaluate(rows[len(self.known) :]))
        self.known, self.scale = [f1, f2], max(self.scale, scale_of(values))
        bound, tolerance = self.roundoff * self.scale, self.box.tolerance.at(self.scale)
        clear = max(CLEAR_EFFECT * bound, _CLEAR_OF_TOLERANCE * tolerance)
        if max(abs(f2 - f1), abs(f4 - f3)) > clear:
            self.has_effect[self.label] = True
        if stop - start == 1 and abs(f3 - f1) > clear:
            self.has_effect[b[0]] = True
        difference = Difference.of(values, max(bound, tolerance))
        self.faint |= difference.is_faint(self.scale)
        return difference

    def _variables(self, start: int, stop: int) -> np.ndarray:
        return self.candidates[self.edges[start] : self.edges[stop]]
