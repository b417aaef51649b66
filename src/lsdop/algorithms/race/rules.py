"""The box and the settings, as compiled code reads them. `conf/framework/race.yaml` explains the settings.

Climbers move in an unbounded space that is folded into the box, with a parabola at each bound. So an optimum
on a bound is a smooth peak like any other.
"""

import math

from lsdop.engine.jit import inlined
from lsdop.engine.lanes import Lanes, where
from lsdop.engine.structs import Struct

FEW_VARIABLES = 12  # so many are searched well as one group


class Rules(Struct):
    lower: float
    upper: float
    margin: float  # the folds lie so far outside the box, and bend the space as far inside it
    racing: bool
    optimism: float
    newton_step: bool
    quasi_newton: bool
    learn_shape: bool
    learn_shift: bool
    learn_interval: bool
    screening: bool
    clearance: float
    retry_share: float
    upkeep_share: float

    @inlined
    def overshoot(self, x: Lanes) -> Lanes:
        """How far beyond a fold, with its sign."""
        return x - min(max(x, self.lower - self.margin), self.upper + self.margin)

    @inlined
    def reflect(self, x: Lanes) -> Lanes:
        return min(max(x - 2.0 * self.overshoot(x), self.lower - self.margin), self.upper + self.margin)

    @inlined
    def fold(self, x: Lanes) -> Lanes:
        x, margin, bend = self.reflect(x), self.margin, 0.25 / self.margin
        above, below = x - (self.lower - margin), (self.upper + margin) - x
        x = where(above < 2.0 * margin, self.lower + bend * above * above, x)
        return where(below < 2.0 * margin, self.upper - bend * below * below, x)

    @inlined
    def unfold(self, x: float) -> float:
        if x < self.lower + self.margin:
            return self.lower - self.margin + 2.0 * math.sqrt(self.margin * max(x - self.lower, 0.0))
        if x > self.upper - self.margin:
            return self.upper + self.margin - 2.0 * math.sqrt(self.margin * max(self.upper - x, 0.0))
        return x
