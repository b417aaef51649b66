"""DE/best/2/bin with Brownian individuals (Mendes and Mohais, 2005; du Plessis and Engelbrecht, 2012)."""

from typing import Annotated

from pydantic import Field

from lsdop.engine.arrays import lanes_at, lanes_over
from lsdop.engine.gather import gather
from lsdop.engine.jit import inlined
from lsdop.engine.lanes import WIDTH, floor, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, zeros
from lsdop.engine.vectors import WORST, argmax, write_column
from lsdop.optimizers.differential import pick_others, repaired, uniform_lanes
from lsdop.optimizers.population import NOMINAL_RANGE, OptimizerSettings, Population
from lsdop.settings import Chance, NonNegative, Range, Whole


class Dynde(Population):
    """The first `evolving` members follow DE. The others are Brownian: they are redrawn around the best."""

    evolving: int
    sigma: float
    least_f: float
    greatest_f: float
    least_cr: float
    greatest_cr: float
    walk: Floats  # scratch space for one Brownian trial

    @inlined
    def propose(self, random: Random) -> None:
        self._propose_mutants(random)
        self._propose_brownian(random)

    @inlined
    def _propose_mutants(self, random: Random) -> None:
        members, trials, best, lower, upper = self.members, self.trials, self.best, self.lower, self.upper
        for part in lanes_over(self.evolving):
            f = uniform_lanes(random, self.least_f, self.greatest_f)
            cr = uniform_lanes(random, self.least_cr, self.greatest_cr)
            a, b, c, d = pick_others(random, part, self.size)
            surely_crossed = floor(uniform_lanes(random, 0.0, float(len(members))))
            draws = random.uniforms(WIDTH * len(members))
            for j in range(len(members)):
                row = members[j]
                mutant = best[j] + f * (gather(row, a) + gather(row, b) - gather(row, c) - gather(row, d))
                crossed = (draws[lanes_at(WIDTH * j)] < cr) | (surely_crossed == j)
                trials[j, part] = where(crossed, repaired(mutant, row[part], lower, upper), row[part])

    @inlined
    def _propose_brownian(self, random: Random) -> None:
        trials, best, sigma, lower, upper = self.trials, self.best, self.sigma, self.lower, self.upper
        for individual in range(self.evolving, self.size):
            steps = random.normals(len(best))
            for part in lanes_over(len(best)):
                self.walk[part] = repaired(best[part] + sigma * steps[part], best[part], lower, upper)
            write_column(self.walk, trials, individual)

    @inlined
    def select(self, values: Floats) -> bool:
        # A Brownian member is replaced by its trial even if that is worse, unless it is the best member.
        leader, _ = argmax(self.fitness, self.size)
        for individual in range(self.evolving, self.size):
            if individual != leader and values[individual] > WORST:
                self.fitness[individual] = WORST
        return self.keep_better(values)


class DyndeSettings(OptimizerSettings):
    f: Range[NonNegative]
    cr: Range[Chance]
    brownian: Annotated[Whole, Field(ge=0)]
    brownian_sigma: NonNegative

    def smallest_population(self) -> int:
        return max(5, self.brownian + 1)

    def blank(self, dimension: int, size: int, lower: float, upper: float) -> Dynde:
        ranges = dict(
            zip(("least_f", "greatest_f", "least_cr", "greatest_cr"), self.f + self.cr, strict=True)
        )
        sigma = self.brownian_sigma * (upper - lower) / NOMINAL_RANGE
        own = {"evolving": size - self.brownian, "sigma": sigma, "walk": zeros(dimension)}
        return Dynde.blank(dimension, size, size, lower, upper, **own, **ranges)


SETTINGS = DyndeSettings
