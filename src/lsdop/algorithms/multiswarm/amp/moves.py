"""AMP's moves: those of a population's best individual, and DE's trial."""

from lsdop.algorithms.multiswarm.flock import Flock, Swarm
from lsdop.engine.arrays import lanes_at, lanes_over, start_of
from lsdop.engine.jit import compiled
from lsdop.engine.lanes import count_from, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Struct
from lsdop.engine.vectors import copy_vector

DE_PARENTS = 4


@compiled
def brownian(flock: Flock, swarm: Swarm, random: Random) -> None:
    """A normal step from the best, of the population's radius in each variable."""
    steps = random.normals(len(swarm.best))
    for part in lanes_over(len(swarm.best)):
        flock.place(swarm.leader, part, swarm.best[part] + swarm.radius * steps[part])


@compiled
def cauchy(flock: Flock, swarm: Swarm, scale: float, random: Random) -> None:
    """A Cauchy step from the best, as the ratio of two normal numbers."""
    dimension = len(swarm.best)
    draws = random.normals(2 * dimension)
    for part in lanes_over(dimension):
        step = draws[part] / draws[lanes_at(dimension + start_of(part))]
        flock.place(swarm.leader, part, swarm.best[part] + scale * step)


@compiled
def guided(flock: Flock, swarm: Swarm, random: Random) -> None:
    """GI-AMPPSO's move: a Brownian step, then a Gaussian fraction of the way to the second best."""
    second = swarm.leader
    for place in range(swarm.first, swarm.stop):
        row = flock.roster[place]
        if row != swarm.leader and (second == swarm.leader or flock.fitness[row] > flock.fitness[second]):
            second = row
    draws = random.normals(len(swarm.best) + 1)
    share = draws[len(swarm.best)]
    for part in lanes_over(len(swarm.best)):
        x = swarm.best[part] + swarm.radius * draws[part]
        flock.place(swarm.leader, part, x + share * (flock.memories[second, part] - x))


class Differential(Struct):
    """DE/best/2/bin. A trial replaces its member at once, but a whole generation has the same best."""

    f: float
    cr: float
    base: Floats
    parents: Ints  # all but the best

    @compiled
    def begin_generation(self, flock: Flock, swarm: Swarm) -> None:
        copy_vector(swarm.best, self.base)
        for place in range(swarm.first, swarm.stop - 1):
            row = flock.roster[place]
            self.parents[place - swarm.first] = flock.roster[swarm.stop - 1] if row == swarm.leader else row

    @compiled
    def make_trial(self, flock: Flock, swarm: Swarm, row: int, random: Random) -> None:
        parents, x, dimension = self.parents, flock.memories, len(self.base)
        draws = random.uniforms(dimension + DE_PARENTS + 1)
        for k in range(DE_PARENTS):
            pick = k + int(draws[dimension + k] * (swarm.stop - swarm.first - 1 - k))
            parents[k], parents[pick] = parents[pick], parents[k]
        a, b, c, d = parents[0], parents[1], parents[2], parents[3]
        forced = int(draws[dimension + DE_PARENTS] * dimension)
        for part in lanes_over(dimension):
            donor = self.base[part] + self.f * (x[a, part] + x[b, part] - x[c, part] - x[d, part])
            crosses = (draws[part] < self.cr) | (count_from(start_of(part)) == forced)
            flock.place(row, part, where(crosses, donor, x[row, part]))
