"""Under noise or drift, a point replaces the context vector only once it has won repeated comparisons."""

import math

from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Struct

# In standard errors. One comparison counts for less than a win needs, so that no single outlier decides.
_WIN, _LARGEST_SCORE = 4.5, 4.6
_MOST_COMPARISONS = 64


class Duel(Struct):
    """A sequential test. Its readings alternate between the context vector and the candidate."""

    is_open: bool
    deviation: float  # of the noise
    readings: int
    score: float  # the sum of the candidate's leads, in deviations
    context_value: float  # the latest readings
    candidate_value: float

    @inlined
    def open(self, deviation: float) -> None:
        self.is_open, self.deviation, self.readings, self.score = True, deviation, 0, 0.0

    @compiled
    def take(self, value: float) -> None:
        if self.readings & 1:
            self.candidate_value, lead = value, value - self.context_value
            score = lead / self.deviation if lead else 0.0
            self.score += min(max(score, -_LARGEST_SCORE), _LARGEST_SCORE)
        else:
            self.context_value = value
        self.readings += 1

    @inlined
    def is_won(self) -> bool:
        return self.score > _WIN * self._standard_error()

    @inlined
    def is_lost(self) -> bool:
        comparisons = self.readings >> 1
        return comparisons > 0 and (self.score <= self._standard_error() or comparisons >= _MOST_COMPARISONS)

    @inlined
    def _standard_error(self) -> float:
        return math.sqrt(2.0 * (self.readings >> 1))
