"""The steps of differential evolution (Storn and Price, 1997) that jDE and DynDE share."""

from lsdop.engine.arrays import Part, lanes_at, start_of
from lsdop.engine.jit import inlined
from lsdop.engine.lanes import WIDTH, Lanes, count_from, floor, where
from lsdop.engine.random import Random


@inlined
def uniform_lanes(random: Random, least: float, greatest: float) -> Lanes:
    return least + (greatest - least) * random.uniforms(WIDTH)[lanes_at(0)]


@inlined
def _skipping(index: Lanes, taken: Lanes) -> Lanes:
    """Convert an index among the remaining individuals into an index that also counts `taken`."""
    return where(index >= taken, index + 1.0, index)


@inlined
def pick_others(random: Random, part: Part, size: int) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Per lane, four random individuals that differ from each other and from the lane's own.

    In a population of four only the first three are of use.
    """
    own = min(count_from(start_of(part)), size - 1.0)
    a, b = floor(uniform_lanes(random, 0.0, size - 1.0)), floor(uniform_lanes(random, 0.0, size - 2.0))
    c, d = floor(uniform_lanes(random, 0.0, size - 3.0)), floor(uniform_lanes(random, 0.0, size - 4.0))
    d = _skipping(_skipping(_skipping(d, c), b), a)
    c = _skipping(_skipping(c, b), a)
    b = _skipping(b, a)
    return _skipping(a, own), _skipping(b, own), _skipping(c, own), _skipping(d, own)


@inlined
def repaired(mutant: Lanes, parent: Lanes, lower: float, upper: float) -> Lanes:
    """Move a coordinate that is outside the box to the midpoint between its parent and the bound."""
    inside = min(max(mutant, lower), upper)
    return where(inside == mutant, mutant, 0.5 * (parent + inside))
