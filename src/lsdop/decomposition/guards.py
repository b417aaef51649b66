"""Guards for real objectives, whose values may be undefined, noisy, rounded, or of very different sizes.

On a well-behaved objective, the method's own probes are the only ones.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from lsdop.decomposition.blackbox import BlackBox, Changed, Grouping, Probing, Undefined
from lsdop.decomposition.checks import Checker
from lsdop.decomposition.methods import METHODS, Method
from lsdop.decomposition.resolution import (
    CLEAR_EFFECT,
    EXACT,
    LINE_POINTS,
    LINE_STEPS,
    fixed_uniforms,
    line_in,
    rounding_along_line,
)

# Fractions of each range. The margins differ between variables, so that no point lies on a diagonal.
_MARGINS = (0.005, 0.01)
_CHECKS = 64  # this many checks in a row must pass where interactions may have been hidden
_TRIES_OF_LINE = 3
_HALVINGS = 6  # the distance from the point of the smallest value is halved at most this often


class Guarded:
    """Runs a method in the whole box and, if the objective is undefined on the edge, again just inside it."""

    def __init__(self, method: Method, box: BlackBox, inside: bool) -> None:
        self.method, self.box, self.inside = method, box, False
        shares = _MARGINS[0] + (_MARGINS[1] - _MARGINS[0]) * fixed_uniforms(2, 2 * box.dimension)
        below, above = shares.reshape(2, -1) * (box.upper - box.lower)
        self.inner_box = replace(box, lower=box.lower + below, upper=box.upper - above, seen=[])
        if box.tolerance != EXACT:
            self._start_again_inside()
        elif inside:
            self.box, self.inside = self.inner_box, True

    def run(self) -> Probing[np.ndarray]:
        """The labels of the groups. An undefined value inside the box gives one group."""
        while True:
            with suppress(Undefined):
                return (yield from self._attempt())
            if self.inside:
                return np.zeros(self.box.dimension, dtype=int)
            self._start_again_inside()

    def _start_again_inside(self) -> None:
        self.inner_box.progress = self.box.progress
        self.box, self.inside = self.inner_box, True
        if self.method.substitute:
            self.method = METHODS[self.method.substitute]

    def _attempt(self) -> Probing[np.ndarray]:
        box = self.box
        grouping = yield from self.method.find(box)
        if grouping.faint and box.tolerance == EXACT and not _may_hide_interactions(box):
            grouping = yield from self._allow_for_rounding(grouping)
        if not (grouping.additive and _may_hide_interactions(box)):
            return grouping.labels
        if not self.inside and (yield from self._edge_is_barrier()):
            raise Undefined
        return (yield from self._reveal_interactions(grouping.labels))

    def _allow_for_rounding(self, grouping: Grouping) -> Probing[Grouping]:
        """Measure the objective's own rounding along a short line, and judge again with that tolerance."""
        box = self.box
        for _ in range(_TRIES_OF_LINE):
            with suppress(Changed):
                values = yield from _values_along_line(box)
                break
        else:
            # The changes come too often to measure it. A false interaction is safer than a missed one.
            return grouping
        box.tolerance = self.inner_box.tolerance = rounding_along_line(values, np.concatenate(box.seen))
        if box.tolerance == EXACT:
            return grouping
        if grouping.regroup:
            return grouping._replace(labels=grouping.regroup(box.tolerance))
        return (yield from self.method.find(box))

    def _edge_is_barrier(self) -> Probing[bool]:
        """Whether the largest value is a barrier: just inside the edge, f is below its round-off."""
        box, largest = self.box, self.box.largest
        if box.at_largest is None:
            return False
        (value,) = yield from box.repeat_if_changed(box.evaluate, self._held_inside(box.at_largest)[None])
        return abs(value) < _resolution(box, largest)

    def _reveal_interactions(self, labels: np.ndarray) -> Probing[np.ndarray]:
        """Check the groups where the values are small, and merge those that interact there.

        Checks anywhere in the box alternate with checks near the smallest value so far, where no penalty or
        steep term hides the other terms. Each check bounds its round-off from its own values.
        """
        box, checker, large = self.box, Checker(self.box, labels), []
        while checker.passed < _CHECKS and not checker.is_one_group:
            (p, q), (turn, is_near) = checker.next_points(), divmod(checker.checks, 2)
            if is_near and box.at_least is not None:
                p = self._held_inside(box.at_least)
                q = p + (q - p) / (2 << turn % _HALVINGS)
            checker.scale = 0.0
            values = yield from checker.check(p, q)
            if not is_near:
                large += [value for value in values[::3] if _resolution(box, abs(value)) > box.least]
            # Unrelated points share a large value only under a constant penalty, which joins all variables.
            if len(set(large)) < len(large):
                return np.zeros_like(labels)
        is_constant = not np.ptp(np.concatenate(box.seen))
        return np.zeros_like(labels) if is_constant else checker.labels

    def _held_inside(self, point: np.ndarray) -> np.ndarray:
        return point.clip(self.inner_box.lower, self.inner_box.upper)


def _values_along_line(box: BlackBox) -> Probing[list[float]]:
    """The values along the shortest line on which they change often enough."""
    for step in LINE_STEPS:
        values = yield from box.evaluate(line_in(box.lower, box.upper, step))
        if len(set(values)) > LINE_POINTS // 4:
            break
    return values


def _resolution(box: BlackBox, size: float) -> float:
    """The least effect that stands out beside values of this size."""
    return max(CLEAR_EFFECT * box.roundoff, 4 * box.tolerance.relative) * size


def _may_hide_interactions(box: BlackBox) -> bool:
    """Whether the round-off of one value exceeds another value, or the first points lay on a plateau."""
    first = np.concatenate([np.empty(0), *box.seen[: box.dimension + 1]])[: box.dimension + 1]
    return box.dimension > 1 and (box.least < _resolution(box, box.largest) or not np.ptp(first))
