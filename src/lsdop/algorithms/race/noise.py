"""What a climber knows of the noise around its mean."""

import math

from lsdop.algorithms.protocol import LARGE
from lsdop.algorithms.race.generation import CENTER, REPEAT, Generation
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.structs import Struct

_PER_DIFFERENCE = math.sqrt(math.pi) / 2  # normal noise's deviation over the mean difference of two readings
_LEAST_RATE, _GREATEST_RATE = 0.02, 0.3
_WILD = 4.0  # in deviations
_CLEAR = 7.2  # a slope and a curvature of so many deviations can be trusted
_OUTLIER = 1.1  # in interquartile ranges beyond the quartiles
_SPARSE = 0.3  # where few samples differ from the rest: the noise, as a share of their range
_FADING = 0.99


class NoiseEstimate(Struct):
    deviation: float
    generations: int  # that it was measured in
    widest: float  # a fading maximum of the differences between two readings of one point
    curvature: float  # a running mean of the generations'
    is_averaging: bool  # the last generation was too little to go by

    @inlined
    def forget(self) -> None:
        self.deviation, self.generations, self.widest, self.curvature, self.is_averaging = (
            0.0,
            0,
            0.0,
            0.0,
            False,
        )

    @inlined
    def luck(self) -> float:
        """How far noise alone may lift a reading."""
        return max(_WILD * self.deviation, 1.5 * self.widest)

    @compiled
    def clean(self, generation: Generation, gain: float) -> None:
        """Limit the outliers among a generation's readings, and measure the noise by the centre's two."""
        first, second = generation.readings[REPEAT], generation.readings[CENTER]
        median, quartiles, extent = generation.clip_outliers(_OUTLIER)
        if min(first, second) < -LARGE:
            # An undefined value says nothing of the noise.
            generation.readings[CENTER] = max(first, second)
            return
        difference, limit = abs(first - second), max(_WILD * self.deviation, extent)
        self.widest, generation.readings[CENTER] = (
            max(_FADING * self.widest, difference),
            0.5 * (first + second),
        )
        if difference > limit > 0.0:
            generation.readings[CENTER] = first if abs(first - median) < abs(second - median) else second
            self._measure(limit, gain)
        elif difference or quartiles:
            self._measure(difference, gain)
        elif extent:
            # Where wins are rare, two readings seldom differ, and only the samples show the noise.
            self._measure(_SPARSE * extent, gain)

    @inlined
    def judge(self, generation: Generation, gain: float) -> bool:
        """Returns True if the climber must average, since one generation is too little to go by."""
        signal = generation.steepness / math.sqrt(len(generation.gradient)) + abs(generation.curvature)
        self.is_averaging = self.deviation > 0.0 and (gain < 1.0 or signal < _CLEAR * self.deviation)
        if not self.is_averaging:
            self.curvature = generation.curvature
        return self.is_averaging

    @inlined
    def smooth_curvature(self, measured: float, rate: float) -> float:
        """Update the running mean, and return it, but no less than its standard error."""
        limit = max(_WILD * self.deviation, abs(self.curvature))
        self.curvature += rate * min(max(measured - self.curvature, -limit), limit)
        return max(self.curvature, 1.5 * self.deviation * math.sqrt(rate))

    @inlined
    def _measure(self, difference: float, gain: float) -> None:
        self.generations += 1
        rate = max(min(gain, _GREATEST_RATE), _LEAST_RATE, 1.0 / self.generations)
        self.deviation += rate * (_PER_DIFFERENCE * difference - self.deviation)
