"""Recursive differential grouping 3 (Sun, Li, Ernst and Omidvar, 2019), which cuts overlapping components."""

import numpy as np

from lsdop.decomposition.blackbox import BlackBox, Changed, Grouping, Probing
from lsdop.decomposition.recursion import Difference, scale_of

_FULL_GROUP = 50  # ε_n: a group of this size takes in no more variables


def rdg3(box: BlackBox) -> Probing[Grouping]:
    """The set A starts with the first remaining variable, and adds those that interact until it is full."""
    test, labels, was_cut = _Test(box), np.arange(box.dimension), False
    left = labels.tolist()
    while left:
        a, left = left[:1], left[1:]
        while left and len(a) < _FULL_GROUP and (found := (yield from _neighbours(test, a, left))):
            a, left = a + found, sorted(set(left).difference(found))
        labels[a] = a[0]
        was_cut |= len(a) >= _FULL_GROUP
    return Grouping(labels, additive=not was_cut, faint=test.faint)


def _neighbours(test: "_Test", a: list[int], b: list[int]) -> Probing[list[int]]:
    """The variables of B that interact with A."""
    if not (yield from test.box.repeat_if_changed(test.interact, a, b)):
        return []
    if len(b) == 1:
        return b
    half = len(b) // 2
    return (yield from _neighbours(test, a, b[:half])) + (yield from _neighbours(test, a, b[half:]))


class _Test:
    """From the lower corner, A moves to its upper bounds and B to its midpoints."""

    def __init__(self, box: BlackBox) -> None:
        self.box, self.middle, self.faint = box, box.middle, False
        self.corner: list[float] = []  # its value, once that is known in this environment

    def interact(self, a: list[int], b: list[int]) -> Probing[bool]:
        box, moved = self.box, np.array(b)
        rows = np.tile(box.lower, (4, 1))
        rows[1::2, a], rows[2:, moved] = box.upper[a], self.middle[moved]
        try:
            values = self.corner + (yield from box.evaluate(rows[len(self.corner) :]))
        except Changed:
            self.corner = []
            raise
        self.corner, scale = values[:1], scale_of(values)
        difference = Difference.of(values, max(box.roundoff * scale, box.tolerance.at(scale)))
        self.faint |= difference.is_faint(scale)
        return difference.interacts
