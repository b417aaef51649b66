"""Incremental recursive ranking grouping (Komarnicki, Przewozniczek, Kwasnicka and Walkowiak, 2023).

It compares the order of values, not their differences, so an increasing function of f has the groups of f.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lsdop.decomposition.blackbox import BlackBox, Changed, Grouping, Probing, groups_of
from lsdop.decomposition.good_point import find_good_point
from lsdop.decomposition.resolution import gamma
from lsdop.decomposition.stream import Stream

_SAMPLES = 10  # n_s: the settings of A that are ranked
_IDLE_PASSES = 15  # ε_sti: this many passes in a row without a new interaction end the search
Groups = list[list[int]]


def irrg(box: BlackBox) -> Probing[Grouping]:
    """Each pass starts from the groups known so far, with a new random point and a new order."""
    random, labels = Stream(box.seed), np.arange(box.dimension)
    best = yield from find_good_point(box, random)
    idle, linked_singles = 0, 0  # the second: how many single variables last showed an interaction
    while idle < _IDLE_PASSES:
        search = _Pass(box, random, best)
        known = random.shuffled([random.shuffled(group) for group in groups_of(labels)])
        groups, singles = ([group for group in known if (len(group) > 1) == large] for large in (True, False))
        # The single variables cost most, so a pass leaves them out unless a quick test shows a link.
        if not groups or len(singles) <= 1 or len(singles) == linked_singles:
            groups += singles
        elif (yield from search.any_link(_variables(singles), groups)):
            groups, linked_singles, idle = groups + singles, len(singles), 0
        links = yield from search.run(groups)
        for linked in links:
            labels[np.isin(labels, labels[linked])] = labels[linked].min()
        if not links and len(known) == box.dimension:
            break
        idle = 0 if links else idle + 1
    return Grouping(labels, additive=False)


def _variables(groups: Groups) -> list[int]:
    return [variable for group in groups for variable in group]


class _Pass:
    """Recursive ranking grouping: A is ranked at the good point, and again with B from a random point."""

    def __init__(self, box: BlackBox, random: Stream, best: np.ndarray) -> None:
        self.box, self.random, self.best = box, random, best
        self.other = box.point_at(random.uniforms(box.dimension))
        self.roundoff = gamma(math.sqrt(box.dimension) + 1)
        self.samples = np.empty((0, box.dimension))  # the good point with each setting of A
        self.values: list[float] = []  # their values, best first; empty until they are ranked

    def run(self, groups: Groups) -> Probing[Groups]:
        """Sets of variables that link two or more of the groups."""
        links = []
        while len(groups) > 1:
            first, *groups = groups
            added: list[int] = []
            while groups:
                self._sample(first + added)
                if found := (yield from self._neighbours(groups)):
                    taken = {group[0] for group in found}
                    added, groups = added + _variables(found), [g for g in groups if g[0] not in taken]
                elif len(first) > 1 and len(first) >= min(map(len, groups)):
                    # The samples of a large A differ so much that a small B cannot change their order.
                    first = first[len(first) // 2 :]
                else:
                    break
            if added:
                links.append(first + added)
        return links

    def any_link(self, singles: list[int], groups: Groups) -> Probing[bool]:
        """Test half of the single variables against the rest, and all of them against each group."""
        half = len(singles) // 2
        for one, other in [(singles[:half], singles[half:]), *((singles, group) for group in groups)]:
            for a, b in ((one, other), (other, one)):
                self._sample(a)
                if (yield from self.box.repeat_if_changed(self._reverses, b)):
                    return True
        return False

    def _sample(self, a: list[int]) -> None:
        """Each variable of A takes evenly spaced values, including the bounds, in its own random order."""
        shares = self.random.uniforms(_SAMPLES, len(a)).argsort(axis=0, kind="stable") / (_SAMPLES - 1)
        lower, upper = self.box.lower[a], self.box.upper[a]
        self.samples, self.values = np.tile(self.best, (_SAMPLES, 1)), []
        self.samples[:, a] = np.minimum(lower + (upper - lower) * shares, upper)

    def _neighbours(self, groups: Groups) -> Probing[Groups]:
        """The groups that interact with A."""
        if not (yield from self.box.repeat_if_changed(self._reverses, _variables(groups))):
            return []
        if len(groups) == 1:
            return groups
        half = len(groups) // 2
        return (yield from self._neighbours(groups[:half])) + (yield from self._neighbours(groups[half:]))

    def _reverses(self, b: Sequence[int]) -> Probing[bool]:
        """Return True once moving B has strictly reversed two neighbours in the ranking of A's samples."""
        try:
            if not self.values:
                values = yield from self.box.evaluate(self.samples)
                sign = -1 if self.box.maximize else 1
                order = sorted(range(_SAMPLES), key=lambda i: sign * values[i])
                self.samples, self.values = self.samples[order], [values[i] for i in order]
            rows, moved = self.samples.copy(), np.array(b)
            rows[:, moved] = self.other[moved]
            again = yield from self.box.evaluate(rows[:1])
            for i, before in enumerate(pairwise(self.values), 1):
                again += yield from self.box.evaluate(rows[i : i + 1])
                if self._compare(*before) * self._compare(*again[-2:]) < 0:
                    return True
        except Changed:
            self.values = []
            raise
        return False

    def _compare(self, x: float, y: float) -> int:
        """The sign of y − x, or 0 for a tie."""
        scale = abs(x) + abs(y)
        if abs(y - x) <= max(self.roundoff * scale, self.box.tolerance.at(2 * scale) / 2):
            return 0
        return 1 if y > x else -1
