"""Evaluates rows that vary any group of variables in any context vector, for `Problem.evaluate_group`.

It remembers the last context vector and each component's share of its value. A call recomputes the components
that the group touches, and those in which the context vector has changed. The values depend on the arguments
and the environment alone, and not on earlier calls.
"""

from typing import Any

import numpy as np

from lsdop.engine.arrays import Part, in_use, lanes_at, spread, wide_lanes_at
from lsdop.engine.jit import compiled, entry, inlined
from lsdop.engine.lanes import WIDE, WIDTH, any_lane, first_lanes, lane_bits, where
from lsdop.engine.lowering import Linked
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.views import as_floats
from lsdop.generators.composite import Composite
from lsdop.generators.cones_group import ConesGroup
from lsdop.generators.contract import Piece
from lsdop.inputs import LARGEST_COORDINATE
from lsdop.problems.containers import IndexSet, SumTree
from lsdop.problems.scoring import DECLINED, Clock

_BLOCK = 4 * WIDTH  # two context vectors are compared in blocks of this many variables
_ALL_LANES = 2**WIDTH - 1
_SOURCES = 31  # sets of guesses per piece, chosen by the batch's address; they affect only the speed


class GroupEvaluator(Struct):
    environment: int  # the environment that the pieces were prepared for
    context: Floats
    points: Matrix  # the context vector in every lane, except for the variables of the group
    values: Floats
    # The components that hold variable j are homes[first_home[j] : first_home[j + 1]].
    first_home: Ints
    homes: Ints
    shares: Floats  # each component's part of the context vector's value
    guesses: Ints
    sum_of_shares: SumTree
    group: IndexSet
    touched: IndexSet  # the components that hold a variable of the group
    stale: IndexSet  # those whose shares are out of date
    pieces: Table[Piece]  # each component as a function of all its variables

    @staticmethod
    def of(composite: Composite, dimension: int) -> "GroupEvaluator":
        components, nothing = composite.components, np.empty(0, int)
        members = [component.variables for component in components]
        variables, count = np.concatenate(members), len(components)
        owners = np.repeat(np.arange(count), list(map(len, members)))
        pieces = [
            component.piece(index, own, np.arange(len(own)), nothing)
            for index, (component, own) in enumerate(zip(components, members, strict=True))
        ]
        return (WideGroupEvaluator if pieces[0].GROUP is ConesGroup else GroupEvaluator)(
            environment=-1,
            context=zeros(dimension),
            points=zeros(dimension, WIDE),
            values=zeros(WIDE),
            first_home=np.cumsum([0, *np.bincount(variables, minlength=dimension)]),
            homes=owners[np.argsort(variables, kind="stable")],
            shares=zeros(count),
            guesses=zeros(_SOURCES * count),
            sum_of_shares=SumTree(nodes=zeros(2 * count)),
            group=IndexSet.below(dimension),
            touched=IndexSet.below(count),
            stale=IndexSet.below(count),
            pieces=pieces,
        )

    @inlined
    def take_group(self, variables: np.ndarray) -> bool:
        """Find the components that the variables touch. Return False if one is out of range or repeated."""
        if self.group.is_listed_as(variables):
            return True
        for j in range(self.group.size):
            self.points[self.group.members[j], wide_lanes_at(0)] = self.context[self.group.members[j]]
        self.group.clear()
        self.touched.clear()
        for j in range(len(variables)):
            if not 0 <= variables[j] < len(self.context):
                return False
            self.group.add(variables[j])
            self._add_homes(variables[j], self.touched)
        return self.group.size == len(variables)

    @inlined
    def take_context(self, context: Floats) -> bool:
        """Find the components in which the context vector has changed.

        Return False if a coordinate is invalid.
        """
        held, last = self.context, len(context) - _BLOCK
        if last < 0:
            return self._take(context, 0, len(context))
        for block in range(0, len(context), _BLOCK):
            start = min(block, last)
            if not _are_equal(context, held, start) and not self._take(context, start, start + _BLOCK):
                return False
        return True

    @compiled
    def take_environment(self, composite: Composite, environment: int) -> None:
        for index in range(len(self.pieces)):
            self.pieces[index].focus(composite.components[index], self.context)
            self.stale.add(index)
        self.environment = environment

    @inlined
    def evaluate(self, composite: Composite, rows: np.ndarray, values: np.ndarray) -> bool:
        """Fill `values`. Return False if a coordinate is invalid."""
        if self.stale.size:
            self._update_shares(composite)
        # Rows from one array, such as a population's, tend to lie on the same peaks.
        source: Any = (np.int64(rows.ctypes.data) >> 6) % _SOURCES
        rest, first = self._rest(), 0
        while first < len(rows):
            count = self._evaluate_next(composite, rows, first, rest, source)
            if not count:
                return False
            for lane in range(count):
                values[first + lane] = self.values[lane]
            first += count
        return True

    @inlined
    def _evaluate_next(
        self, composite: Composite, rows: np.ndarray, first: int, rest: float, source: int
    ) -> int:
        """Fill `self.values` for some rows from `first` on. Return how many, or 0 if one is invalid."""
        count = min(WIDTH, len(rows) - first)
        self._load(rows, first, count)
        return self._fill(composite, lanes_at(0), count, rest, source)

    @inlined
    def _load(self, rows: np.ndarray, first: int, count: int) -> None:
        for j in range(self.group.size):
            line = self.points[self.group.members[j]]
            for lane in range(count):
                line[lane] = rows[
                    np.uint64(first + lane), np.uint64(j)
                ]  # unsigned indices need no test for negative values

    @inlined
    def _fill(self, composite: Composite, part: Part, count: int, rest: float, source: int) -> int:
        points, used, faults, sums = self.points, in_use(part, count), spread(0.0, part), spread(0.0, part)
        for j in range(self.group.size):
            faults = where(abs(points[self.group.members[j], part]) <= LARGEST_COORDINATE, faults, 1.0)
        if any_lane(used & (faults > 0.0)):
            return 0
        for place in range(self.touched.size):
            index = self.touched.members[place]
            piece, component = self.pieces[index], composite.components[index]
            sums += piece.values(component, points, part, used, self.guesses, _SOURCES * index + source)
        # Without `min`, a sum in another order than the optimum's could exceed it by a rounding error.
        self.values[part] = min(rest + sums, composite.optimum)
        return count

    @compiled
    def _take(self, context: Floats, start: int, stop: int) -> bool:
        for variable in range(start, stop):
            if context[variable] != self.context[variable]:
                if not abs(context[variable]) <= LARGEST_COORDINATE:
                    return False
                self.context[variable] = self.points[variable, wide_lanes_at(0)] = context[variable]
                self._add_homes(variable, self.stale)
        return True

    @inlined
    def _add_homes(self, variable: int, components: IndexSet) -> None:
        for place in range(self.first_home[variable], self.first_home[variable + 1]):
            components.add(self.homes[place])

    @compiled
    def _update_shares(self, composite: Composite) -> None:
        """Recompute the outdated shares, except those of the touched components, which are not needed now."""
        stale, size = self.stale, self.stale.size
        stale.clear()
        for place in range(size):
            index = stale.members[place]
            if self.touched.holds[index]:
                stale.add(index)
            else:
                piece, component = self.pieces[index], composite.components[index]
                self.shares[index] = piece.value(component, self.points, self.guesses, _SOURCES * index)
                self.sum_of_shares.set(index, self.shares[index])

    @inlined
    def _rest(self) -> float:
        """The sum of the shares that the group does not touch."""
        tree, touched = self.sum_of_shares, self.touched.members
        for place in range(1, self.touched.size):
            tree.set(touched[place], 0.0)
        rest = tree.total_without(touched[0]) if self.touched.size else tree.total()
        for place in range(1, self.touched.size):
            tree.set(touched[place], self.shares[touched[place]])
        return rest


class WideGroupEvaluator(GroupEvaluator):
    """For pieces that can evaluate nine to twelve points in one pass, with identical results."""

    @inlined
    def _evaluate_next(
        self, composite: Composite, rows: np.ndarray, first: int, rest: float, source: int
    ) -> int:
        count = len(rows) - first if len(rows) - first <= WIDE else WIDTH
        self._load(rows, first, count)
        if count > WIDTH:
            return self._fill(composite, wide_lanes_at(0), count, rest, source)
        return self._fill(composite, lanes_at(0), count, rest, source)


@inlined
def _are_equal(a: Floats, b: Floats, start: int) -> bool:
    equal = first_lanes(WIDTH)
    for part in range(_BLOCK // WIDTH):
        lanes = lanes_at(start + WIDTH * part)
        equal = equal & (a[lanes] == b[lanes])
    return lane_bits(equal) == _ALL_LANES


@entry
def score_group(
    clock: Clock,
    composite: Composite,
    evaluator: GroupEvaluator,
    rows: np.ndarray,
    variables: np.ndarray,
    context: np.ndarray,
    values: np.ndarray,
    counted: int,
) -> float:
    """Like `score`, for a group in a contiguous context vector.

    Unless `counted`, it gives the true values.
    """
    done = clock.scoreboard.evaluations
    if counted and done + len(rows) >= clock.pause:
        return DECLINED
    if not 0 < len(variables) == rows.shape[1] or len(context) != len(evaluator.context) or not len(rows):
        return DECLINED
    if not (evaluator.take_group(variables) and evaluator.take_context(as_floats(context))):
        return DECLINED
    if evaluator.environment != clock.environment:
        evaluator.take_environment(composite, clock.environment)
    if not evaluator.evaluate(composite, rows, values):
        return DECLINED
    if counted:
        for index in range(len(values)):
            clock.scoreboard.record_one(values[index])
        clock.readings.show(values, done)
    return values[0]


def linked_score_group(clock: Clock, composite: Composite, evaluator: GroupEvaluator) -> Linked:
    arrays = np.empty((0, 0)), np.empty(0, np.int64), np.empty(0), np.empty(0)
    return score_group.linked(clock, composite, evaluator, *arrays, 0)
