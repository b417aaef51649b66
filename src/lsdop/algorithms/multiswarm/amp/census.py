"""Decides how many individuals AMP's next phase gets."""

import math

from lsdop.engine.jit import compiled
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Struct


class Census(Struct):
    """Records how many individuals past phases began with, indexed by their final number of populations."""

    min_individuals: int
    max_individuals: int
    step_individuals: int
    sure_difference: int

    last_populations: int
    last_individuals: int
    phases: Ints
    means: Floats
    squares: Floats  # the sums of the squared deviations

    @compiled
    def next_size(self, populations: int, survivors: int, random: Random) -> int:
        """Draw a size from the record for this number of populations. Adjust it if that number changed."""
        if not self.last_populations:
            self.last_populations, self.last_individuals = populations, survivors
        deviation = self._note(populations, self.last_individuals)
        size = self.means[populations] + deviation * random.normals(1)[0]
        difference = populations - self.last_populations
        if random.between(0.0, self.sure_difference) <= abs(difference):
            size += self.step_individuals * difference
        if size <= survivors:
            size = survivors + 2.0 * self.step_individuals
        self.last_populations = populations
        self.last_individuals = min(max(math.ceil(size), self.min_individuals), self.max_individuals)
        return self.last_individuals

    @compiled
    def _note(self, populations: int, individuals: int) -> float:
        """Welford's update. Returns the record's standard deviation."""
        self.phases[populations] += 1
        surprise = individuals - self.means[populations]
        self.means[populations] += surprise / self.phases[populations]
        self.squares[populations] += surprise * (individuals - self.means[populations])
        return math.sqrt(self.squares[populations] / self.phases[populations])
