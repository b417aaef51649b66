"""Lets components share variables, so that the optimum stays known and a shared variable has several peaks.

A shared variable has moving peaks of its own, at t_s, and t* is the highest. Every component that holds the
variable has all its centres at t* in that coordinate, and reads in place of x the folded coordinate

    u(x) = t* ± min_s (|x − t_s| + gap_s),    with the sign of x − t*.

The gap of a peak grows with how far it is below the highest. So u is continuous, equals x near t*, and comes
close to t* again at every other peak. All components reach their greatest heights at one point.
"""

import math
from types import SimpleNamespace
from typing import Any, Self

import numpy as np

from lsdop.engine.arrays import Part, lanes_at
from lsdop.engine.jit import compiled, entry, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Mask, broadcast, first_lane, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.vectors import argmax, copy_vector
from lsdop.generators.contract import Component, Piece
from lsdop.generators.peaks import Ranges
from lsdop.generators.summits import Summits


class SharedVariable(Summits):
    """The peaks along one shared variable."""

    shift_scale: float  # 1/√d: one coordinate's part of a shift in d variables

    @classmethod
    def blank(cls, variable: int, peaks: int, component_size: float, ranges: Ranges) -> Self:
        return cls(
            shift_scale=1.0 / math.sqrt(component_size),
            variables=np.array([variable]),
            bounds=ranges.bounds,
            points=zeros(0, 0),
            **dict.fromkeys(("centers", "last_shifts"), zeros(peaks, 1)),
            **dict.fromkeys(("heights", "shift_severities", "height_severities"), zeros(peaks)),
        )

    @compiled
    def begin(self, ranges: Ranges, random: Random) -> None:
        self.draw_severities(ranges, random)
        self.scatter(ranges, random)
        for k in range(len(self.heights)):
            self.shift_severities[k] *= self.shift_scale


class Sharing(Struct):
    """All shared variables. They have their own random stream, so the components' draws do not change."""

    slope: float  # of a typical peak, which turns a difference in height into a gap
    ranges: Ranges
    random: Random
    variables: Table[SharedVariable]


class Folded(Component):
    """A component that reads its shared variables through u. The others pass unchanged."""

    inner: Any  # a component with `centers` and `survey`, which reads `points` and `context` from 0 on
    shared: Ints  # per place, the number of its shared variable, or −1
    # A row per place: the peaks of a shared variable. Pieces see their component alone, so these are copies.
    peak_counts: Ints
    peak_centers: Matrix
    peak_gaps: Matrix
    best_centers: Floats  # t*

    points: Matrix
    context: Floats

    @classmethod
    def around(cls, inner: Component, variables: np.ndarray, shared: list[int], counts: list[int]) -> Self:
        d = len(variables)
        return cls(
            inner=inner.replace(variables=np.arange(d)),
            weight=inner.weight,
            variables=variables,
            heights=zeros(len(inner.heights)),
            shared=np.array(shared),
            peak_counts=np.array(counts),
            points=zeros(d, WIDTH),
            **dict.fromkeys(("peak_centers", "peak_gaps"), zeros(d, max(counts))),
            **dict.fromkeys(("best_centers", "context"), zeros(d)),
        )

    @compiled
    def begin(self, ranges: Any, random: Random) -> None:
        self.inner.begin(ranges, random)
        copy_vector(self.inner.heights, self.heights)

    @compiled
    def change(self, ranges: Any, random: Random) -> None:
        self.inner.change(ranges, random)
        copy_vector(self.inner.heights, self.heights)

    @compiled
    def align(self, sharing: Sharing) -> None:
        """Copy the shared variables' peaks, and put every centre at t*."""
        for place in range(len(self.variables)):
            if self.shared[place] < 0:
                continue
            peaks = sharing.variables[self.shared[place]]
            best, top = argmax(peaks.heights, len(peaks.heights))
            self.best_centers[place] = peaks.centers[best, 0]
            for s in range(len(peaks.heights)):
                self.peak_centers[place, s] = peaks.centers[s, 0]
                self.peak_gaps[place, s] = (top - peaks.heights[s]) / sharing.slope
            for k in range(len(self.heights)):
                self.inner.centers[k, place] = self.best_centers[place]
        self.inner.survey()

    @inlined
    def fold(self, place: int, x: Lanes) -> Lanes:
        if self.shared[place] < 0:
            return x
        distance, best = broadcast(math.inf), self.best_centers[place]
        for s in range(self.peak_counts[place]):
            distance = min(distance, abs(x - self.peak_centers[place, s]) + self.peak_gaps[place, s])
        return best + where(x < best, -distance, distance)

    def piece(self, index: int, rows: np.ndarray, varied: np.ndarray, fixed: np.ndarray) -> "FoldedPiece":
        inner = self.inner.piece(index, np.arange(len(varied)), varied, fixed)
        return FoldedPiece(component=index, rows=rows, varied=varied, fixed=fixed, inner=inner)

    def drawn(self) -> dict[str, Any]:
        return self.inner.drawn() | {"variables": self.variables.tolist()}

    def changing(self) -> list[np.ndarray]:
        return [*self.inner.changing(), self.peak_centers, self.peak_gaps]

    def view(self) -> SimpleNamespace:
        shared = {
            int(self.variables[place]): SimpleNamespace(
                centers=self.peak_centers[place, :count].copy(), gaps=self.peak_gaps[place, :count].copy()
            )
            for place, count in enumerate(self.peak_counts)
            if count
        }
        fields = self.inner.view()._asdict() | {"variables": self.variables.copy(), "shared": shared}
        return SimpleNamespace(**fields)


class FoldedPiece(Piece):
    inner: Piece

    @compiled
    def focus(self, component: Folded, context: Floats) -> None:
        for j in range(len(self.fixed)):
            place = self.fixed[j]
            x = broadcast(context[component.variables[place]])
            component.context[place] = first_lane(component.fold(place, x))
        self.inner.focus(component.inner, component.context)

    @inlined
    def values(
        self, component: Folded, points: Matrix, part: Part, used: Mask, guesses: Ints, slot: int
    ) -> Lanes:
        self._load(component, points, part)
        return self.inner.values(component.inner, component.points, lanes_at(0), used, guesses, slot)

    @inlined
    def value(self, component: Folded, points: Matrix, guesses: Ints, slot: int) -> float:
        self._load(component, points, lanes_at(0))
        return self.inner.value(component.inner, component.points, guesses, slot)

    @inlined
    def _load(self, component: Folded, points: Matrix, part: Part) -> None:
        for j in range(len(self.varied)):
            component.points[j, lanes_at(0)] = component.fold(self.varied[j], points[self.rows[j], part])


@entry
def follow_components(sharing: Sharing, composite: Any, is_first: bool) -> None:
    """Draw or move the shared variables' peaks, after the components have done so with theirs."""
    for index in range(len(sharing.variables)):
        if is_first:
            sharing.variables[index].begin(sharing.ranges, sharing.random)
        else:
            sharing.variables[index].move(sharing.ranges, sharing.random)
    for index in range(len(composite.components)):
        composite.components[index].align(sharing)
