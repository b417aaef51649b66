"""Evaluates complete solutions that differ from a context vector in one group of variables.

Only the components that the group touches are recomputed. That holds for any grouping, a wrong one too. The
full evaluation is the case of one group with every variable.
"""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from lsdop.engine.arrays import Part, lanes_at, lanes_over
from lsdop.engine.jit import compiled, entry, inlined
from lsdop.engine.lanes import WIDTH, Lanes, broadcast
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.vectors import in_use
from lsdop.generators.composite import Composite
from lsdop.generators.contract import Piece

# Batches from one source, such as a population, tend to lie on the same peaks. So each source has its own
# guesses of the winning peaks. The counts are powers of two.
_FEW_SOURCES, _MANY_SOURCES = 64, 1024
_MOST_PIECES_FOR_MANY = 256
_POINTS_AT_ONCE = 64
_MOST_VARIABLES_FOR_MANY_POINTS = 256  # beyond this, the points would not stay in the processor's cache


class Group(Struct):
    """The landscape as a function of some variables."""

    rest: float  # the value of the components that they do not touch
    optimum: float
    is_stale: bool  # it is not yet updated for the current environment or context vector
    is_aligned: bool  # it holds all variables of every component that it touches
    sources: int  # the number of sources that have their own guesses
    variables: Ints
    guesses: Ints  # per source and piece; they affect the speed alone
    pieces: Table[Piece]

    @classmethod
    def of(cls, pieces: Sequence[Any], **fields: Any) -> Self:
        return cls(pieces=pieces, **fields)

    @inlined
    def evaluate(self, composite: Composite, points: Matrix, count: int, source: int, values: Floats) -> None:
        """Fill `values` for the first `count` columns of `points`, which has a row per variable."""
        for part in lanes_over(count):
            values[part] = self._complete(broadcast(0.0), 0, composite, points, part, count, source)

    @inlined
    def _complete(
        self,
        sums: Lanes,
        done: int,
        composite: Composite,
        points: Matrix,
        part: Part,
        count: int,
        source: int,
    ) -> Lanes:
        """The values of a part's points, given the `sums` of the first `done` pieces."""
        pieces, used = self.pieces, in_use(part, count)
        first_slot = (source & (self.sources - 1)) * len(pieces)
        for index in range(done, len(pieces)):
            piece = pieces[index]
            component = composite.components[piece.component]
            sums += piece.values(component, points, part, used, self.guesses, first_slot + index)
        # Without `min`, a sum in another order than the optimum's could exceed it by a rounding error.
        return min(self.rest + sums, self.optimum)

    @compiled
    def share(self, composite: Composite, index: int, point: Matrix) -> float:
        """One piece's value at the first column of `point`."""
        piece = self.pieces[index]
        return piece.value(composite.components[piece.component], point, self.guesses, index)

    @compiled
    def focus(self, composite: Composite, context: Floats) -> None:
        self._focus_pieces(composite, context)

    @inlined
    def _focus_pieces(self, composite: Composite, context: Floats) -> None:
        self.optimum = composite.optimum
        for index in range(len(self.pieces)):
            piece = self.pieces[index]
            piece.focus(composite.components[piece.component], context)


def make_groups(composite: Composite, groups: Sequence[Sequence[int]]) -> list[Group]:
    components = composite.components
    members = [component.variables.tolist() for component in components]
    peak_counts = [len(component.heights) for component in components]
    homes: dict[int, list[tuple[int, int]]] = {}  # a shared variable has several
    for index, own in enumerate(members):
        for place, variable in enumerate(own):
            homes.setdefault(variable, []).append((index, place))

    def make_group(variables: Sequence[int]) -> Group:
        touched: dict[int, dict[int, int]] = {}
        for row, variable in enumerate(variables):
            for index, place in homes[variable]:
                touched.setdefault(index, {})[place] = row
        # Neighbours of equal size and peak count make the loops' branches predictable.
        order = sorted(touched, key=lambda index: (len(touched[index]), peak_counts[index], index))
        pieces = [make_piece(index, touched[index]) for index in order]
        # A single group with all variables can have hundreds of trackers.
        sources = _MANY_SOURCES if len(groups) == 1 and len(pieces) <= _MOST_PIECES_FOR_MANY else _FEW_SOURCES
        return (pieces[0].GROUP or Group).of(
            pieces,
            is_aligned=all(len(rows) == len(members[index]) for index, rows in touched.items()),
            sources=sources,
            variables=np.array(variables),
            guesses=zeros(sources * len(pieces)),
        )

    def make_piece(index: int, row_of: dict[int, int]) -> Piece:
        varied = sorted(row_of)
        fixed = [place for place in range(len(members[index])) if place not in row_of]
        rows = [row_of[place] for place in varied]
        return components[index].piece(index, np.array(rows), np.array(varied), np.array(fixed))

    return [make_group(variables) for variables in groups]


class FullEvaluator(Struct):
    """Evaluates complete solutions from Python."""

    points: Matrix
    values: Floats
    whole: Group

    @classmethod
    def of(cls, composite: Composite) -> Self:
        dimension = composite.dimension
        room = _POINTS_AT_ONCE if dimension <= _MOST_VARIABLES_FOR_MANY_POINTS else WIDTH
        (whole,) = make_groups(composite, [range(dimension)])
        evaluator = cls(points=zeros(dimension, room), values=zeros(room), whole=whole)
        follow(evaluator, composite)
        return evaluator

    def __call__(self, composite: Composite, solutions: np.ndarray) -> np.ndarray:
        points, values, results = self.points, self.values, np.empty(len(solutions))
        for start in range(0, len(solutions), len(values)):
            batch = solutions[start : start + len(values)]
            points[:, : len(batch)] = batch.T
            _evaluate(self, composite, len(batch))
            results[start : start + len(batch)] = values[: len(batch)]
        return results

    @compiled
    def component_values(self, composite: Composite, solution: Floats, values: Floats) -> float:
        """Fill in each component's share of a solution's value, and return their sum."""
        part, pieces, value = lanes_at(0), self.whole.pieces, 0.0
        for variable in range(len(solution)):
            self.points[variable, part] = solution[variable]
        for index in range(len(pieces)):
            share = self.whole.share(composite, index, self.points)
            values[pieces[index].component] = share
            value += share
        return min(value, self.whole.optimum)


@entry
def follow(evaluator: FullEvaluator, composite: Composite) -> None:
    """Update the evaluator after a change. No variable is fixed, so any vector serves as the context."""
    evaluator.whole.focus(composite, evaluator.values)


@entry
def _evaluate(evaluator: FullEvaluator, composite: Composite, count: int) -> None:
    evaluator.whole.evaluate(composite, evaluator.points, count, 0, evaluator.values)


class PartialEvaluator(Struct):
    """Evaluates the batches of a solver that works on the given groups."""

    value: float  # of the context vector at the last `focus`
    shares: Floats  # of that value, per component
    current: int  # the group in which the context vector may have moved
    point: Matrix  # scratch space for a group's part of the context vector
    groups: Table[Group]

    @classmethod
    def of(cls, composite: Composite, full: FullEvaluator, groups: Sequence[Sequence[int]]) -> Self:
        arrays = {"shares": zeros(len(composite.components)), "point": zeros(max(map(len, groups)), 1)}
        is_whole = list(groups[0]) == list(range(len(full.points)))
        return cls(groups=[full.whole] if is_whole else make_groups(composite, groups), **arrays)

    @compiled
    def focus(self, composite: Composite, full: FullEvaluator, context: Floats) -> float:
        """Record a new environment or context vector, and return that vector's value.

        Other groups are updated when they are next used, since most deployments come just before a change.
        """
        self.value = full.component_values(composite, context, self.shares)
        for index in range(len(self.groups)):
            self.groups[index].is_stale = True
        self._catch_up(self.groups[self.current], composite, context)
        return self.value

    @inlined
    def group(self, index: int, composite: Composite, context: Floats, context_moves: bool) -> Group:
        """A group that is ready to evaluate a batch."""
        group = self.groups[index]
        if group.is_stale:
            self._catch_up(group, composite, context)
        if context_moves and index != self.current:
            self._turn_to(index, composite, context)
        return group

    @compiled
    def _catch_up(self, group: Group, composite: Composite, context: Floats) -> None:
        group.focus(composite, context)
        touched = 0.0
        for number in range(len(group.pieces)):
            touched += self.shares[group.pieces[number].component]
        group.rest, group.is_stale = self.value - touched, False

    @inlined
    def _turn_to(self, index: int, composite: Composite, context: Floats) -> None:
        """Switch to another group. The context vector may have changed only in the last group's variables."""
        last, group = self.groups[self.current], self.groups[index]
        value = last.rest + self._share(last, composite, context)
        if not group.is_aligned:
            group.focus(composite, context)
        group.rest, self.current = value - self._share(group, composite, context), index

    @compiled
    def _share(self, group: Group, composite: Composite, context: Floats) -> float:
        part, share = lanes_at(0), 0.0
        for row in range(len(group.variables)):
            self.point[row, part] = context[group.variables[row]]
        for index in range(len(group.pieces)):
            share += group.share(composite, index, self.point)
        return share
