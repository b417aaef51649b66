"""What a climber knows of the noise around its mean, and how far it therefore trusts a generation.

Under noise, σ stays wide enough for the curvature to stand out. The mean then takes a shrinking share of each
Newton step, which averages the noise out. That is stochastic approximation.
"""

import math

from lsdop.algorithms.protocol import LARGE
from lsdop.algorithms.race.generation import CENTER, REPEAT, Generation
from lsdop.algorithms.race.rules import Rules
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Struct

_PER_DIFFERENCE = math.sqrt(math.pi) / 2  # normal noise's deviation over the mean difference of two readings
_RATE = 0.1
_WILD = 4.0  # in deviations


class NoiseEstimate(Struct):
    deviation: float
    curvature: float  # a running mean of the generations'
    is_averaging: bool  # the last generation was too little to go by
    generations: int  # in that mean
    widest: float  # a fading maximum of the differences between two readings of one point

    @inlined
    def forget(self) -> None:
        self.deviation, self.curvature, self.generations, self.widest = 0.0, 0.0, 0, 0.0
        self.is_averaging = False

    @inlined
    def luck(self) -> float:
        """How far noise alone may lift a reading."""
        return max(_WILD * self.deviation, 1.5 * self.widest)

    @compiled
    def clean(self, generation: Generation, gain: float, rules: Rules) -> None:
        """Limit the outliers among a generation's readings, and measure the noise by the centre's two."""
        first, second = generation.readings[REPEAT], generation.readings[CENTER]
        median, quartiles, extent = generation.clip_outliers(rules.knobs[0])
        if min(first, second) < -LARGE:
            # An undefined value says nothing of the noise.
            generation.readings[CENTER] = max(first, second)
            return
        difference, limit = abs(first - second), max(_WILD * self.deviation, extent)
        self.widest = max(0.99 * self.widest, difference)
        generation.readings[CENTER] = 0.5 * (first + second)
        if difference > limit > 0.0:
            generation.readings[CENTER] = first if abs(first - median) < abs(second - median) else second
            difference = limit
        if not (difference or quartiles):
            # Where wins are rare, two readings seldom differ, and only the samples show the noise.
            if not extent:
                return
            difference = rules.knobs[35] * extent
        self.generations += 1
        self.deviation += max(min(_RATE * 3, rules.knobs[36] * gain), 0.02, 1.0 / self.generations) * (
            _PER_DIFFERENCE * difference - self.deviation
        )

    @inlined
    def hides(self, generation: Generation, rules: Rules) -> bool:
        """Whether one generation is too little to go by."""
        slope = generation.steepness / math.sqrt(len(generation.gradient))
        return slope + abs(generation.curvature) < rules.knobs[1] * self.deviation

    @inlined
    def smooth_curvature(self, measured: float, rate: float) -> float:
        """Update the running mean, and return it, but no less than its standard error."""
        limit = _WILD * max(self.deviation, 0.25 * abs(self.curvature))
        self.curvature += rate * min(max(measured - self.curvature, -limit), limit)
        return max(self.curvature, 1.5 * self.deviation * math.sqrt(rate))
