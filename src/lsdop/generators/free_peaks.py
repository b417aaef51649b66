"""Free Peaks (Li et al., 2018) as in EDOLAB: a k-d tree cuts the box into cells of one peak each."""

import math
from typing import Any, ClassVar

from numba.cpython.unsafe.numbers import trailing_zeros

from lsdop.engine.arrays import lanes_at
from lsdop.engine.elementary import scalar_exp, sine_of_turns
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Mask, broadcast, first_lane, lane_bits
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, zeros
from lsdop.errors import InputError
from lsdop.generators.peaks import Interval, Ranges
from lsdop.generators.rotations import draw_index
from lsdop.generators.summits import Summits, SummitsSettings
from lsdop.settings import DynamicsSettings

_SHAPES = 8
_CELL_WIDTH = 200.0  # a shape sees its cell as a cube of this width
_RIM = 50.0  # where shapes 7 and 8 turn into a slope


class Cells(Summits):
    """H·(y − L)/(H − L), where y is the value of the cell's shape and L that on its walls."""

    DRAWN = (*Summits.DRAWN, "shapes")
    CHANGING = ("centers", "heights")

    shapes: Ints  # 1 to 8
    lower: Matrix  # each cell's corners
    upper: Matrix
    wall_drops: Floats  # H − L
    has_moved: bool
    results: Floats  # scratch space for eight values

    @compiled
    def begin(self, ranges: Ranges, random: Random) -> None:
        self.draw_severities(ranges, random)
        for k in range(len(self.heights)):
            self._cut(k)
            self.shapes[k] = 1 + draw_index(_SHAPES, random)
            self.heights[k] = ranges.height.start(ranges.initial_height, random)
            self.wall_drops[k] = self._drop(k, 1.0)
            for j in range(len(self.variables)):
                self.centers[k, j] = random.between(self.lower[k, j], self.upper[k, j])

    @compiled
    def change(self, ranges: Ranges, random: Random) -> None:
        if not self.has_moved:
            self._aim(random)
        for k in range(len(self.heights)):
            for j in range(len(self.variables)):
                before = self.centers[k, j]
                after = _fold(before + self.last_shifts[k, j], self.lower[k, j], self.upper[k, j])
                self.centers[k, j], self.last_shifts[k, j] = after, after - before
            self.heights[k] = _step_height(self.heights[k], self.height_severities[k], ranges.height, random)
            self.wall_drops[k] = self._drop(k, 1.0)

    @compiled
    def _cut(self, k: int) -> None:
        """Find cell k's walls. The axes take turns, and n cells split into ⌊n/2⌋ and the rest."""
        lower, upper, d = self.lower[k], self.upper[k], len(self.variables)
        for j in range(d):
            lower[j], upper[j] = self.bounds.least, self.bounds.greatest
        first, count, axis = 0, len(self.heights), 0
        while count > 1:
            below = count >> 1
            wall = lower[axis] + (upper[axis] - lower[axis]) * (below / count)
            if k < first + below:
                upper[axis], count = wall, below
            else:
                lower[axis], first, count = wall, first + below, count - below
            axis = (axis + 1) % d

    @compiled
    def _aim(self, random: Random) -> None:
        """Draw the first move, which later ones repeat. All peaks share its Gaussian factor."""
        factor, d = random.normals(1)[0], len(self.variables)
        for k in range(len(self.heights)):
            shift, squares = self.last_shifts[k], 0.0
            for j in range(d):
                shift[j] = random.between(-1.0, 1.0)
                squares += shift[j] * shift[j]
            for j in range(d):
                shift[j] *= factor * self.shift_severities[k] / math.sqrt(squares)
        self.has_moved = True

    @compiled
    def values(self, used: Mask, guesses: Ints, slot: int) -> Lanes:
        self.project()
        waiting = lane_bits(used)
        while waiting:
            point, waiting = trailing_zeros(waiting), waiting & (waiting - 1)
            k = self._cell_of(point)
            share = self._drop(k, self._remoteness(k, point)) / self.wall_drops[k]
            self.results[point] = self.heights[k] * (1.0 - share)
        return self.results[lanes_at(0)]

    @inlined
    def _cell_of(self, point: int) -> int:
        first, count, axis = 0, len(self.heights), 0
        while count > 1:
            below = count >> 1
            is_above = self.points[axis, point] >= self.lower[first + below, axis]
            first, count = first + below * is_above, below + (count & 1) * is_above
            axis = axis + 1 if axis + 1 < len(self.variables) else 0
        return first

    @inlined
    def _remoteness(self, k: int, point: int) -> float:
        """1 − q, which is 0 at the peak and 1 on the walls."""
        q = 1.0
        for j in range(len(self.variables)):
            center, lower, upper = self.centers[k, j], self.lower[k, j], self.upper[k, j]
            gap = self.points[j, point] - center
            room = (upper if gap > 0.0 else lower) - center
            q *= 1.0 - gap / room if gap != 0.0 else 1.0
        return 1.0 - q

    @compiled
    def _drop(self, k: int, remoteness: float) -> float:
        """H − y. Shapes 1 to 5 leave out a factor that cancels against H − L, and so hold at H = 0 too."""
        shape, height = self.shapes[k], self.heights[k]
        if shape <= 5:
            return (
                remoteness if shape == 1 else math.sqrt(remoteness) if shape <= 3 else remoteness * remoteness
            )
        if shape == 6:
            return scalar_exp(2.0 * math.sqrt(_CELL_WIDTH * remoteness)) - 1.0
        t = remoteness * _CELL_WIDTH * math.sqrt(len(self.variables))
        if t > _RIM:
            return t - _RIM + (2.0 * height if shape == 7 else 16.5 * math.sqrt(_RIM + 1.0))
        if shape == 7:
            return height * _versine(0.5 * t / _RIM)
        return height * (1.0 - (1.0 - _versine(12.0 * t / _RIM) - 0.33 * t) / math.sqrt(t + 1.0))

    def view(self) -> Any:
        view = super().view()
        view.lower, view.upper = self.lower.copy(), self.upper.copy()
        return view


@inlined
def _versine(turns: float) -> float:
    """1 − cos(2π · turns), exactly 0 at 0."""
    wave = first_lane(sine_of_turns(broadcast(0.5 * turns)))
    return 2.0 * wave * wave


@inlined
def _fold(x: float, lower: float, upper: float) -> float:
    """Map a coordinate back into the cell, however far outside it is.

    Close to a wall, this is a reflection.
    """
    width = upper - lower
    if x > upper:
        x = lower + width * width / (x - lower)
    elif x < lower:
        x = lower + width * (lower - x) / (upper - x)
    return min(x, upper)


@compiled
def _step_height(height: float, severity: float, limits: Interval, random: Random) -> float:
    height += severity * random.normals(1)[0]
    while height < limits.least:
        height += severity * abs(random.normals(1)[0])
    while height > limits.greatest:
        height -= severity * abs(random.normals(1)[0])
    return max(height, limits.least)  # the last push may cross a narrow range


class FreePeaksSettings(SummitsSettings):
    unused_dynamics: ClassVar[frozenset[str]] = SummitsSettings.unused_dynamics | {"correlation"}

    def check_size(self, dynamics: DynamicsSettings) -> None:
        super().check_size(dynamics)
        if (least := self.under(dynamics).height[0]) < 0:
            raise InputError(
                f"dynamics.height starts at {least}, below the walls of Free Peaks: use 0 or more."
            )

    def blank(self, peaks: int, d: int, shared: dict[str, Any]) -> Cells:
        return Cells(
            results=zeros(WIDTH),
            **dict.fromkeys(("shapes", "wall_drops"), zeros(peaks)),
            **dict.fromkeys(("lower", "upper"), zeros(peaks, d)),
            **shared,
        )


SETTINGS = FreePeaksSettings
