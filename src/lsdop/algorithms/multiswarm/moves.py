"""The moves that several baselines make."""

from lsdop.algorithms.multiswarm.flock import PROBE, Flock
from lsdop.engine.arrays import lanes_at, lanes_over, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats


@compiled
def fly(flock: Flock, index: int, random: Random) -> None:
    """A swarm's step of constricted PSO, as the next batch."""
    swarm, chi, c1, c2 = flock.swarms[index], flock.chi, flock.c1, flock.c2
    best, dimension = swarm.best, len(swarm.best)
    for place in range(swarm.first, swarm.stop):
        row, draws = flock.roster[place], random.uniforms(2 * dimension)
        for part in lanes_over(dimension):
            r1, r2 = draws[part], draws[lanes_at(dimension + start_of(part))]
            x, v, memory = flock.positions[row, part], flock.velocities[row, part], flock.memories[row, part]
            v = flock.velocities[row, part] = chi * (v + c1 * r1 * (memory - x) + c2 * r2 * (best[part] - x))
            flock.place(row, part, x + v)
        flock.enter(index, row)


@compiled
def sample_cube(flock: Flock, row: int, center: Floats, radius: float, random: Random) -> None:
    draws = random.uniforms(len(center))
    for part in lanes_over(len(center)):
        flock.place(row, part, center[part] + radius * (2.0 * draws[part] - 1.0))


@inlined
def probe_cube(flock: Flock, index: int, radius: float, random: Random) -> None:
    """Make one point near a swarm's best the next batch. If it is better, it replaces only that best."""
    sample_cube(flock, PROBE, flock.swarms[index].best, radius, random)
    flock.enter(index, PROBE)


@compiled
def stir(flock: Flock, row: int, speed: float, random: Random) -> None:
    """A uniform velocity within ±speed."""
    draws = random.uniforms(len(flock.lower))
    for part in lanes_over(len(flock.lower)):
        flock.velocities[row, part] = speed * (2.0 * draws[part] - 1.0)
