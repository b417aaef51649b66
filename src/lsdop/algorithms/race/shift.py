"""How far the peaks of one group move at a change."""

from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled
from lsdop.engine.structs import Struct

_LEAST_RATE = 0.1


class ShiftEstimate(Struct):
    length: float
    least_length: float
    observations: int

    @compiled
    def observe(self, distance: float) -> None:
        """Take one peak's move into a geometric mean, limited in case its tracker has changed peaks."""
        self.observations += 1
        rate = max(1.0 / (self.observations + 0.5), _LEAST_RATE)
        ratio = min(max(distance / self.length, 0.1), 2.0 + 20.0 * rate * rate)
        self.length = max(self.length * scalar_exp(rate * scalar_log(ratio)), self.least_length)
