"""Evaluates the cones of one MPB component (Eq. 5) for batches that vary some of its variables."""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lsdop.engine.arrays import Part, lanes_over, spread, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import Lanes, Mask, any_lane, broadcast, first_lane, greatest, lane_bits, sqrt, where
from lsdop.engine.structs import Floats, Ints, Matrix, Zeros, zeros
from lsdop.engine.vectors import WORST, copy_matrix, in_use, least, squared_distance
from lsdop.generators.cones_group import ConesGroup
from lsdop.generators.contract import Component, Piece
from lsdop.generators.lines import depth

# Far above round-off, so that a skipped peak would also be lower in the computed values.
_MARGIN = 1e-9
_MOST_PEAKS_TO_COMPARE = 64
_MOST_PEAKS_ABREAST = 16
_HEIGHT, _WIDTH, _FIXED, _REIGN, _CENTER = range(5)


def blank_reigns(peaks: int, dimension: int) -> Zeros:
    """Space for `Cones.reigns`.

    With too many peaks to compare, it is one row of zeros, which skips no peak.
    """
    return zeros(peaks if peaks <= _MOST_PEAKS_TO_COMPARE and dimension > 1 else 1, peaks)


def blank_abreast(peaks: int, dimension: int) -> Zeros:
    """Space for `Cones.abreast`. It is empty if skipping peaks is faster than computing them all."""
    return zeros(dimension if peaks <= _MOST_PEAKS_ABREAST else 0, peaks)


class Cones(Component):
    centers: Matrix
    widths: Floats
    reigns: Matrix  # [peak, rival]: within this distance of the peak's centre, the rival is lower
    abreast: Matrix  # the centres again, with a peak in each lane

    @compiled
    def survey(self) -> None:
        """Update the derived arrays after the peaks have changed."""
        self._measure_reigns()
        for peak in range(len(self.heights)):
            for j in range(len(self.abreast)):
                self.abreast[j, peak] = self.centers[peak, j]

    @inlined
    def _measure_reigns(self) -> None:
        """Find, for each peak and rival, the distance from the peak's centre within which the rival is lower.

        At distance r from the peak, a point is at least S − r from a rival S away. So the rival is lower
        while h' − w'(S − r) < h − wr.
        """
        centers, heights, widths, reigns = self.centers, self.heights, self.widths, self.reigns
        if len(reigns) < len(heights):
            return
        for peak in range(len(heights)):
            for rival in range(len(heights)):
                drop = widths[rival] * math.sqrt(squared_distance(centers[peak], centers[rival]))
                doubt = _MARGIN * (drop + abs(heights[peak]) + abs(heights[rival]))
                lead = drop + heights[peak] - heights[rival] - doubt
                reigns[peak, rival] = lead / (widths[peak] + widths[rival])
            reigns[peak, peak] = math.inf

    def piece(self, index: int, rows: np.ndarray, varied: np.ndarray, fixed: np.ndarray) -> "ConesPiece":
        places = {"component": index, "rows": rows, "varied": varied, "fixed": fixed}
        peaks = zeros(len(self.heights), _CENTER + len(rows))
        return ConesPiece(is_line=len(self.variables) == 1, peaks=peaks, reigns=self.reigns, **places)


class ConesPiece(Piece):
    """The peaks, laid out for one group of variables."""

    GROUP = ConesGroup

    weight: float
    is_line: bool  # the component has one variable
    # A row per peak: height, width, squared distance in the fixed variables, least of its `reigns`, and the
    # centre's varied coordinates.
    peaks: Matrix
    reigns: Matrix

    @compiled
    def focus(self, component: Cones, context: Floats) -> None:
        self.weight = component.weight
        copy_matrix(component.reigns, self.reigns)
        for k in range(len(self.peaks)):
            peak, center = self.peaks[k], component.centers[k]
            peak[_HEIGHT], peak[_WIDTH], peak[_FIXED] = component.heights[k], component.widths[k], 0.0
            peak[_REIGN] = least(component.reigns[min(k, len(component.reigns) - 1)])
            for j in range(len(self.varied)):
                peak[_CENTER + j] = center[self.varied[j]]
            for j in range(len(self.fixed)):
                place = self.fixed[j]
                peak[_FIXED] += (context[component.variables[place]] - center[place]) ** 2

    @inlined
    def values(self, _: Cones, points: Matrix, part: Part, used: Mask, guesses: Ints, slot: int) -> Lanes:
        if self.is_line:
            return self.weight * self._highest_on_line(points, part)
        peak = self.peaks[guesses[slot]]
        distance = sqrt(self._squares(peak, points, part))
        highest = peak[_HEIGHT] - peak[_WIDTH] * distance
        if any_lane(used & (distance >= peak[_REIGN])):
            farthest = greatest(where(used, distance, 0.0))
            highest, guesses[slot] = self._highest(points, part, used, highest, guesses[slot], farthest)
        return self.weight * highest

    @inlined
    def value(self, component: Cones, points: Matrix, guesses: Ints, slot: int) -> float:
        """For a single point, the lanes hold the peaks instead of points."""
        if len(component.abreast) != len(self.rows):
            return self._first_value(component, points, guesses, slot)
        highest, peaks = broadcast(WORST), len(component.heights)
        for part in lanes_over(peaks):
            distances = self._distances_to_peaks(component.abreast, points, part)
            cones = component.heights[part] - component.widths[part] * distances
            highest = max(highest, where(in_use(part, peaks), cones, WORST))
        return self.weight * greatest(highest)

    @inlined
    def _distances_to_peaks(self, centers: Matrix, points: Matrix, part: Part) -> Lanes:
        """Summed in the order of `_squares`."""
        squares, rows = broadcast(0.0), self.rows
        for j in range(1, len(rows), 2):
            a, b = points[rows[j - 1], 0] - centers[j - 1, part], points[rows[j], 0] - centers[j, part]
            squares += a * a + b * b
        if len(rows) & 1:
            a = points[rows[len(rows) - 1], 0] - centers[len(rows) - 1, part]
            squares += a * a
        return sqrt(squares)

    @inlined
    def _highest_on_line(self, points: Matrix, part: Part) -> Lanes:
        x, lowest, peaks = points[self.rows[0], part], spread(math.inf, part), self.peaks
        for k in range(len(peaks)):
            lowest = min(lowest, depth(x, peaks[k, _HEIGHT], peaks[k, _WIDTH], peaks[k, _CENTER]))
        return -lowest

    @inlined
    def _squares(self, peak: Floats, points: Matrix, part: Part) -> Lanes:
        squares, rows = spread(peak[_FIXED], part), self.rows
        # Two variables at a time, which halves the chain of dependent additions.
        for j in range(1, len(rows), 2):
            a = points[rows[j - 1], part] - peak[_CENTER + j - 1]
            b = points[rows[j], part] - peak[_CENTER + j]
            squares += a * a + b * b
        if len(rows) & 1:
            a = points[rows[len(rows) - 1], part] - peak[_CENTER + len(rows) - 1]
            squares += a * a
        return squares

    @inlined
    def _highest(
        self, points: Matrix, part: Part, used: Mask, highest: Lanes, guess: int, far: float
    ) -> tuple[Lanes, int]:
        """Try the peaks that may beat the guessed one at distance `far`.

        Also return the first point's winner.
        """
        winner, peaks, reigns = guess, self.peaks, self.reigns[min(guess, len(self.reigns) - 1)]
        for rivals in lanes_over(len(peaks)):
            untried = lane_bits(in_use(rivals, len(peaks)) & (reigns[rivals] <= far))
            while untried:
                k, untried = start_of(rivals) + trailing_zeros(untried), untried & (untried - 1)
                height, width, squares = (
                    peaks[k, _HEIGHT],
                    peaks[k, _WIDTH],
                    self._squares(peaks[k], points, part),
                )
                # Most rivals lose at every point, which can be seen without the slow square root.
                room = height - highest
                if any_lane(used & (squares * (width * width * (1.0 - _MARGIN)) <= room * abs(room))):
                    cone = height - width * sqrt(squares)
                    winner = k if first_lane(cone) > first_lane(highest) else winner
                    highest = max(highest, cone)
        return highest, winner
