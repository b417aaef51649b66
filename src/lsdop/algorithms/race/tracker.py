"""A climber that stays with its peak from one environment to the next."""

import math

from lsdop.algorithms.race.climber import Climber
from lsdop.algorithms.race.rules import Rules
from lsdop.algorithms.race.shift import ShiftEstimate
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Floats
from lsdop.engine.vectors import copy_vector, squared_distance

# In shifts: the radius within which a tracker has found its peak again, and what a change adds to σ.
_SETTLED, _WAKE = 0.3, 1.45


class Tracker(Climber):
    slope: float  # at the scale of a shift, which tells its potential after a change before any step is tried
    anchor: Floats  # where it last settled
    anchor_age: int  # changes since then, or zero if it never has

    @inlined
    def is_settled(self, shift: float) -> bool:
        return self.radius() < _SETTLED * shift

    @inlined
    def note_slope(self, spread: float, shift: float) -> None:
        if spread and (self.sigma > 0.5 * shift or not self.slope):
            self.slope = spread / self.sigma

    @compiled
    def drop_anchor(self, shift: ShiftEstimate, rules: Rules) -> None:
        """At the end of an environment. Moves between anchors add up like a random walk."""
        if self.is_settled(shift.length):
            if self.anchor_age and rules.learn_shift:
                shift.observe(math.sqrt(squared_distance(self.best, self.anchor) / self.anchor_age))
            copy_vector(self.best, self.anchor)
            self.anchor_age = 1
        elif self.anchor_age:
            self.anchor_age += 1

    @compiled
    def wake(self, shift: float, rules: Rules) -> None:
        """After a change. Without evaluations, a tracker's σ keeps growing, and so does its potential."""
        sigma = math.sqrt(self.sigma * self.sigma + (_WAKE * shift) * (_WAKE * shift))
        # An untried Newton step promises more than the best sample.
        if self.risked:
            self.resume(sigma, rules)
        else:
            self.launch(sigma, rules)
        self.spread, self.outdated = self.slope * self.sigma if self.slope else self.spread, True
