"""A population together with what the framework knows about it."""

import math

from lsdop.engine.jit import compiled, inlined
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Struct, Table
from lsdop.engine.vectors import WORST, copy_vector, squared_distance
from lsdop.optimizers.population import Population

# The state of a population's values. In every state but READY, its members are evaluated next.
READY = 0
NEW = 1  # it has none yet
OUTDATED = 2  # they are for another environment or context vector
SCATTERED = 3  # outdated, and re-diversified after a change


class Searcher(Struct):
    """A component's free population, or one of its trackers."""

    state: int
    active: bool
    moved: bool  # since it was last checked for exclusion
    ends: int  # how many environment ends it has seen as a tracker
    travel: float  # the summed distances between its best positions at those ends
    last_end: Floats
    population: Population

    @compiled
    def restart(self, random: Random) -> None:
        self.population.restart(random)
        self.state, self.active, self.moved, self.ends, self.travel = NEW, True, True, 0, 0.0

    @inlined
    def include_context(self, context: Floats, variables: Ints) -> None:
        """Right after a restart: make the context vector's part the first member."""
        best = self.population.best
        for j in range(len(best)):
            best[j] = context[variables[j]]
        self.population.include(best)

    @inlined
    def outdate(self) -> None:
        if self.state == READY:
            self.state = OUTDATED

    @inlined
    def is_near(self, other: "Searcher", radius: float) -> bool:
        return squared_distance(self.population.best, other.population.best) < radius * radius

    @compiled
    def follow_change(self, initial_shift: float, random: Random) -> None:
        """Algorithm 2, lines 35–37."""
        # A tracker that got no evaluation in the past environment knows nothing of its peak's shift.
        if self.state != SCATTERED:
            self._note_environment_end()
        shift = self.travel / (self.ends - 1) if self.ends > 1 else initial_shift  # Eq. 23
        self.population.scatter(shift, random)
        self.state, self.active = SCATTERED, True

    @inlined
    def _note_environment_end(self) -> None:
        if self.ends:
            self.travel += math.sqrt(squared_distance(self.population.best, self.last_end))
        copy_vector(self.population.best, self.last_end)
        self.ends += 1


@inlined
def contribute_best(searchers: Table[Searcher], count: int, variables: Ints, solution: Floats) -> None:
    """Write the best position of `count` populations into `solution`, unless some values are outdated."""
    leader, value = 0, WORST
    for slot in range(count):
        searcher = searchers[slot]
        if searcher.state != READY and searcher.state != NEW:
            return
        if searcher.population.value > value:
            leader, value = slot, searcher.population.value
    if value > WORST:
        for j in range(len(variables)):
            solution[variables[j]] = searchers[leader].population.best[j]
