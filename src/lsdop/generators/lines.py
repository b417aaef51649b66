"""Sums the cones of many one-variable components, which are too small to be visited one by one."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from lsdop.engine.arrays import Part, lanes_at, lanes_over, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, Lanes, broadcast
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros
from lsdop.generators.composite import Composite

_HEIGHT, _WIDTH, _CENTER, _PEAK = range(0, 4 * WIDTH, WIDTH)


@inlined
def depth(x: Lanes, height: Lanes, width: Lanes, center: Lanes) -> Lanes:
    """Minus the cone's value. In this order, x86 reads each parameter directly from memory."""
    return width * abs(x - center) - height


class Lines(Struct):
    """One-variable components in the order of the sum, eight side by side in each block."""

    components: Ints
    rows: Ints  # where a batch holds each one's variable
    starts: Ints  # of each one's peaks
    counts: Ints
    weights: Floats
    # Per block and peak: eight heights, widths and centres. A component with fewer peaks repeats its last.
    peaks: Floats
    scratch: Matrix  # two rows with an entry per component

    @classmethod
    def of(cls, lines: Sequence[tuple[int, int, int]]) -> Self:
        """Build from each component's index, row and number of peaks, sorted by that number."""
        components, rows, counts = np.array(lines, dtype=int).reshape(-1, 3).T
        block, lane = np.divmod(np.arange(len(lines)), WIDTH)
        sizes = [_PEAK * counts[at : at + WIDTH].max() for at in range(0, len(lines), WIDTH)]
        edges = np.cumsum([0, *sizes])
        room = {"weights": zeros(len(lines)), "scratch": zeros(2, len(lines)), "peaks": zeros(int(edges[-1]))}
        return cls(components=components, rows=rows, starts=edges[block] + lane, counts=counts, **room)

    @compiled
    def focus(self, composite: Composite) -> None:
        for line in range(len(self.rows)):
            component = composite.components[self.components[line]]
            self.weights[line] = component.weight
            for place in range(self._most_peaks(line)):
                at, k = self.starts[line] + _PEAK * place, min(place, self.counts[line] - 1)
                self.peaks[at + _HEIGHT], self.peaks[at + _WIDTH] = component.heights[k], component.widths[k]
                self.peaks[at + _CENTER] = component.centers[k, 0]

    @compiled
    def fill(self, points: Matrix, count: int, sums: Floats) -> None:
        """The weighted sum at each of the first `count` columns of `points`."""
        for part in lanes_over(count):
            first = start_of(part)
            if count - first > 2:
                sums[part] = self._sums(points, part)
            else:
                sums[part] = 0.0
                sums[first], sums[first + 1] = self._two_sums(points, first)

    @inlined
    def _most_peaks(self, line: int) -> int:
        """The greatest number of peaks in this component's block."""
        return self.counts[min(line | (WIDTH - 1), len(self.rows) - 1)]

    @inlined
    def _sums(self, points: Matrix, part: Part) -> Lanes:
        """The sums, with a point in each lane."""
        sums, peaks = broadcast(0.0), self.peaks
        for line in range(len(self.rows)):
            x, at = points[self.rows[line], part], self.starts[line]
            lowest = depth(x, peaks[at + _HEIGHT], peaks[at + _WIDTH], peaks[at + _CENTER])
            for _ in range(1, self.counts[line]):
                at += _PEAK
                lowest = min(lowest, depth(x, peaks[at + _HEIGHT], peaks[at + _WIDTH], peaks[at + _CENTER]))
            sums -= self.weights[line] * lowest
        return sums

    @inlined
    def _two_sums(self, points: Matrix, column: int) -> tuple[float, float]:
        """The sums at two points.

        Each lane holds a component, since two points would leave six lanes idle.
        """
        xs, ys, rows = self.scratch[0], self.scratch[1], self.rows
        for line in range(len(rows)):
            xs[line], ys[line] = points[rows[line], column], points[rows[line], column + 1]
        for block in lanes_over(len(rows)):
            x, y, at = xs[block], ys[block], self.starts[start_of(block)]
            at_x, at_y = self._depths(x, at), self._depths(y, at)
            for _ in range(1, self._most_peaks(start_of(block))):
                at += _PEAK
                at_x, at_y = min(at_x, self._depths(x, at)), min(at_y, self._depths(y, at))
            xs[block], ys[block] = self.weights[block] * at_x, self.weights[block] * at_y
        first = second = 0.0
        for line in range(len(rows)):  # one by one, for the same bits
            first, second = first - xs[line], second - ys[line]
        return first, second

    @inlined
    def _depths(self, x: Lanes, at: int) -> Lanes:
        peaks = self.peaks
        return depth(
            x, peaks[lanes_at(at + _HEIGHT)], peaks[lanes_at(at + _WIDTH)], peaks[lanes_at(at + _CENTER)]
        )
