"""One DynPORTAL landscape: how its peaks are drawn, how they change, and the greatest of them."""

import math
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from lsdop.engine.arrays import lanes_at, lanes_over, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Mask, any_lane, broadcast, first_lane, lane_bits, total, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table
from lsdop.engine.vectors import WORST, in_use
from lsdop.generators.peaks import Interval, Ranges
from lsdop.generators.portal.layouts import AcrossPoints, AcrossVariables, Layout
from lsdop.generators.portal.peak import Peak
from lsdop.generators.portal.transforms import NONE, SIGNED, SINGLE, TRANSFORMS, Warp
from lsdop.generators.rotations import draw_index, shuffle, sine_and_cosine, turn_plane
from lsdop.generators.summits import Summits

ATTEMPTS = 1000  # to draw a first environment in which no peak covers another's centre
_COVER_TOLERANCE = 1e-6
_TRANSFORM_COUNT = len(TRANSFORMS)


class Walk(Struct):
    """How one parameter starts and changes."""

    range: Interval
    severity: float

    @compiled
    def next(self, value: float, is_first: bool, random: Random) -> float:
        return self.range.draw(random) if is_first else self.range.drift(value, self.severity, random)


class PortalRanges(Struct):
    common: Ranges
    signed: Table[Walk]
    single: Table[Walk]
    angle_severity: float
    edit_chance: float
    uncovered_start: bool


class Portal(Summits):
    """The maximum, over its peaks, of the height minus the depth."""

    DRAWN = (*Summits.DRAWN, "forms")
    CHANGING = ("centers", "heights", "rotations", "sequences", "signed", "single")

    peaks: Table[Peak]
    is_covered: bool  # no attempt at an uncovered start succeeded

    across_points: AcrossPoints
    across_variables: AcrossVariables
    most_lone_points: int  # up to this many points, evaluating them one by one is faster
    point: Matrix  # scratch space for one point, with a lane per variable
    results: Floats
    guesses: Ints

    @compiled
    def begin(self, ranges: PortalRanges, random: Random) -> None:
        self.draw_severities(ranges.common, random)
        for k in range(len(self.peaks)):
            peak = self.peaks[k]
            peak.is_form_a = random.uniforms(1)[0] < 0.5
            _draw_rotation(peak.rotation, random)
            for step in range(draw_index(len(peak.warp.sequence) + 1, random)):
                peak.warp.sequence[step] = _draw_transform(random)
            _walk(peak.warp, ranges, True, random)
            peak.derive()
        for _ in range(ATTEMPTS):
            self.scatter(ranges.common, random)
            if not (ranges.uncovered_start and self._covers_a_center()):
                return
        self.is_covered = True

    @compiled
    def change(self, ranges: PortalRanges, random: Random) -> None:
        self.move(ranges.common, random)
        for k in range(len(self.peaks)):
            peak = self.peaks[k]
            _turn_one_plane(peak.rotation, ranges.angle_severity * random.normals(1)[0], random)
            _edit(peak.warp.sequence, ranges.edit_chance, random)
            _walk(peak.warp, ranges, False, random)
            peak.derive()

    @compiled
    def _covers_a_center(self) -> bool:
        count = len(self.heights)
        for part in lanes_over(count):
            for point in range(min(WIDTH, count - start_of(part))):
                for j in range(len(self.variables)):
                    self.points[j, point] = self.centers[start_of(part) + point, j]
            used = in_use(part, count)
            if any_lane(used & (self.values(used, self.guesses, 0) > self.heights[part] + _COVER_TOLERANCE)):
                return True
        return False

    @compiled
    def values(self, used: Mask, guesses: Ints, slot: int) -> Lanes:
        self.project()
        if total(where(used, 1.0, 0.0)) > self.most_lone_points:
            # No peak can beat an unused lane.
            return self._climb(self.points, self.across_points, where(used, WORST, math.inf), guesses, slot)
        layout, waiting = self.across_variables, lane_bits(used)
        while waiting:
            lane, waiting = trailing_zeros(waiting), waiting & (waiting - 1)
            for j in range(len(self.variables)):
                layout.put(self.point, j, broadcast(self.points[j, lane]))
            self.results[lane] = first_lane(self._climb(self.point, layout, broadcast(WORST), guesses, slot))
        return self.results[lanes_at(0)]

    @compiled
    def _climb(self, x: Matrix, layout: Layout, highest: Lanes, guesses: Ints, slot: int) -> Lanes:
        """Begin with the peak that won last, and skip those that cannot win."""
        guess = guesses[slot]
        for turn in range(len(self.peaks)):
            k = guess if turn == 0 else 0 if turn == guess else turn
            peak, lead = self.peaks[k], self.heights[k] - highest
            if not any_lane(lead > 0.0):
                continue
            peak.rotate(x, self.centers[k], layout)
            if any_lane(peak.least_depth(layout) < lead):
                peak.warp.apply(layout)
                value = self.heights[k] - peak.depth(layout)
                if first_lane(value) > first_lane(highest):
                    guesses[slot] = k
                highest = max(value, highest)
        return highest

    @property
    def forms(self) -> list[str]:
        return ["A" if peak.is_form_a else "B" for peak in self.peaks]

    @property
    def rotations(self) -> list[np.ndarray]:
        return [peak.rotation for peak in self.peaks]

    @property
    def sequences(self) -> list[np.ndarray]:
        return [peak.warp.sequence for peak in self.peaks]

    @property
    def signed(self) -> list[np.ndarray]:
        """For each peak: parameters × variables × signs."""
        return [peak.warp.signed.reshape(len(SIGNED), 2, -1).swapaxes(1, 2) for peak in self.peaks]

    @property
    def single(self) -> list[np.ndarray]:
        return [peak.warp.single for peak in self.peaks]

    def view(self) -> Any:
        view = super().view()
        vars(view).update(zip(SIGNED + SINGLE, [*view.signed.swapaxes(0, 1), *view.single.T], strict=True))
        view.transforms = [[TRANSFORMS[each - 1] for each in row if each != NONE] for row in view.sequences]
        del view.signed, view.single, view.sequences
        return view


@compiled
def _walk(warp: Warp, ranges: PortalRanges, is_first: bool, random: Random) -> None:
    for index in range(len(ranges.signed)):
        walk, positive, negative = ranges.signed[index], warp.signed[2 * index], warp.signed[2 * index + 1]
        for j in range(len(positive)):
            positive[j] = walk.next(positive[j], is_first, random)
            negative[j] = walk.next(negative[j], is_first, random)
    for index in range(len(warp.single)):
        warp.single[index] = ranges.single[index].next(warp.single[index], is_first, random)


@compiled
def _draw_rotation(rows: Matrix, random: Random) -> None:
    """Make the identity G₁₂·G₁₃·…, each with its own angle. Rotating rows multiplies from the left."""
    for i in range(len(rows) - 2, -1, -1):
        for j in range(len(rows) - 1, i, -1):
            sine, cosine = sine_and_cosine(random.between(-math.pi, math.pi))
            turn_plane(rows[i], rows[j], sine, cosine)


@compiled
def _turn_one_plane(rows: Matrix, angle: float, random: Random) -> None:
    if len(rows) > 1:
        i, j = draw_index(len(rows), random), draw_index(len(rows) - 1, random)
        sine, cosine = sine_and_cosine(angle)
        turn_plane(rows[i], rows[j + (j >= i)], sine, cosine)


@inlined
def _draw_transform(random: Random) -> int:
    return 1 + draw_index(_TRANSFORM_COUNT, random)


@compiled
def _edit(sequence: Ints, chance: float, random: Random) -> None:
    """Each with the given chance: remove a transform, append one, replace one, and shuffle them."""
    count = 0
    while count < len(sequence) and sequence[count] != NONE:
        count += 1
    if random.uniforms(1)[0] < chance and count > 0:
        for step in range(draw_index(count, random), count - 1):
            sequence[step] = sequence[step + 1]
        count -= 1
        sequence[count] = NONE
    if random.uniforms(1)[0] < chance and count < len(sequence):
        sequence[count] = _draw_transform(random)
        count += 1
    if random.uniforms(1)[0] < chance and count > 0:
        step = draw_index(count, random)
        sequence[step] = _draw_transform(random)
    if random.uniforms(1)[0] < chance:
        shuffle(sequence, count, random)
