"""What all moving peaks share: how a centre moves, and how a parameter drifts within its range."""

import math
from typing import NamedTuple, Self

import numpy as np

from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import first_lane, floor
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Struct
from lsdop.settings import DynamicsSettings

SEVERITIES = ("shift_severities", "height_severities", "width_severities")


class PeaksView(NamedTuple):
    """A component of CMPB or GMPB as it is now. The arrays are copies."""

    variables: np.ndarray
    weight: float
    centers: np.ndarray  # peaks × variables
    heights: np.ndarray
    widths: np.ndarray  # per peak; in GMPB, peaks × variables
    # GMPB alone has these.
    rotations: np.ndarray | None = None  # peaks × variables × variables
    angles: np.ndarray | None = None
    taus: np.ndarray | None = None
    etas: np.ndarray | None = None  # peaks × 4


class Interval(Struct):
    least: float
    greatest: float

    @inlined
    def draw(self, random: Random) -> float:
        return random.between(self.least, self.greatest)

    @inlined
    def start(self, given: float, random: Random) -> float:
        """The given value, or a uniform one if that is NaN."""
        return self.draw(random) if math.isnan(given) else given

    @inlined
    def reflect(self, x: float) -> float:
        """Reflect x at the bounds until it lies inside."""
        if self.least <= x <= self.greatest:
            return x
        period = 2.0 * (self.greatest - self.least)
        if period == 0.0:
            return self.least
        offset = x - self.least
        offset -= period * first_lane(floor(offset / period))
        return min(max(self.least + min(offset, period - offset), self.least), self.greatest)

    @compiled
    def drift(self, x: float, severity: float, random: Random) -> float:
        """Eqs. 16 and 17."""
        return self.reflect(x + severity * random.normals(1)[0])


def interval(pair: tuple[float, float]) -> Interval:
    return Interval(least=pair[0], greatest=pair[1])


class Ranges(Struct):
    """The ranges of the paper's Table I."""

    bounds: Interval
    height: Interval
    width: Interval
    shift_severity: Interval
    height_severity: Interval
    width_severity: Interval
    initial_height: float  # NaN where it is drawn
    initial_width: float
    correlation: float

    @classmethod
    def of(cls, dynamics: DynamicsSettings) -> Self:
        pairs = ("bounds", "height", "width", "shift_severity", "height_severity", "width_severity")
        starts = {"initial_height": dynamics.initial_height, "initial_width": dynamics.initial_width}
        return cls(
            correlation=dynamics.correlation,
            **{name: math.nan if start is None else start for name, start in starts.items()},
            **{name: interval(getattr(dynamics, name)) for name in pairs},
        )


@inlined
def _length(vector: Floats, count: int) -> float:
    squares = 0.0
    for j in range(count):
        squares += vector[j] * vector[j]
    return math.sqrt(squares)


@compiled
def shift_center(center: Floats, direction: Floats, last: Floats, distance: float, ranges: Ranges) -> None:
    """Eqs. 18 and 19. MPB's correlation λ mixes in the `last` direction, which is reflected at the bounds."""
    d, correlation = len(center), ranges.correlation
    length = _length(direction, d)
    if correlation > 0.0:
        for j in range(d):
            last[j] = (1.0 - correlation) * direction[j] / length + correlation * last[j]
        # With λ = 1 at the first change, or two opposite directions, the random one decides.
        if _length(last, d) > 0.0:
            direction, length = last, _length(last, d)
    scale = distance / length
    for j in range(d):
        moved = center[j] + scale * direction[j]
        center[j] = ranges.bounds.reflect(moved)
        last[j] = (direction[j] if center[j] == moved else -direction[j]) / length
