"""mQSO: quantum multi-swarms with exclusion and anti-convergence (Blackwell and Branke, 2006).

The method has no decomposition. If it is given groups, each gets a multi-swarm of its own, in turn.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from lsdop import limits
from lsdop.algorithms.protocol import Algorithm, PopulationView
from lsdop.algorithms.searcher import NEW, OUTDATED, READY, Searcher, contribute_best
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.vectors import WORST, copy_vector, read_column, write_column
from lsdop.optimizers import optimizer_settings
from lsdop.optimizers.population import NOMINAL_RANGE, OptimizerSettings, Population
from lsdop.settings import FrameworkSettings, NonNegative, Positive, Whole

# The steps of a swarm's turn. A new swarm starts at the second, and one whose values are known at the third.
ATTRACTOR = 0  # the swarm's best position is evaluated again
MEMORIES = 1  # the neutral particles' personal bests are evaluated again
NEUTRAL = 2
QUANTUM = 3  # and one more step for each further quantum particle


class Multiswarm(Struct):
    """The swarms on one group of variables."""

    spacing: float  # M^(−1/d), the share of the range that is left to each swarm
    variables: Ints
    probe: Matrix  # a batch of one point
    swarms: Table[Searcher]

    @compiled
    def sample_cloud(self, swarm: Population, r_cloud: float, random: Random) -> None:
        """Place the probe uniformly in the ball round the swarm's attractor."""
        dimension = len(self.variables)
        direction, squares = random.normals(dimension), 0.0
        for j in range(dimension):
            squares += direction[j] * direction[j]
        radius = r_cloud * scalar_exp(scalar_log(random.between(0.0, 1.0)) / dimension)
        stretch = radius / math.sqrt(squares)
        for j in range(dimension):
            self.probe[j, 0] = min(max(swarm.best[j] + stretch * direction[j], swarm.lower), swarm.upper)

    @inlined
    def offer_probe(self, swarm: Population, value: float) -> None:
        if value > swarm.value:
            swarm.value = value
            read_column(self.probe, 0, swarm.best)

    @compiled
    def prevent_convergence(self, r_conv: float, random: Random) -> None:
        """Anti-convergence: once every swarm has converged, the worst one restarts."""
        swarms, worst = self.swarms, 0
        for slot in range(len(swarms)):
            if not swarms[slot].population.has_settled(r_conv):
                return
            if swarms[slot].population.value < swarms[worst].population.value:
                worst = slot
        if len(swarms) > 1:
            swarms[worst].restart(random)

    @compiled
    def exclude(self, r_excl: float, random: Random) -> None:
        """Of two swarms on one peak, the worse restarts."""
        for slot in range(len(self.swarms)):
            for later in range(slot + 1, len(self.swarms)):
                one, other = self.swarms[slot], self.swarms[later]
                if one.state == READY and other.state == READY and one.is_near(other, r_excl):
                    worse = one if one.population.value < other.population.value else other
                    worse.restart(random)


class Mqso(Algorithm):
    quantum_particles: int
    r_cloud: float
    exclusion_range: float  # r_excl with one swarm
    convergence_range: float  # r_conv with one swarm

    step: int
    attractor_value: float
    multiswarms: Table[Multiswarm]

    @compiled
    def start(self) -> None:
        for group in range(len(self.multiswarms)):
            multiswarm = self.multiswarms[group]
            swarms = multiswarm.swarms
            multiswarm.spacing = scalar_exp(-scalar_log(float(len(swarms))) / len(multiswarm.variables))
            for slot in range(len(swarms)):
                swarms[slot].restart(self.random)
            if self.warm_start:
                swarms[0].include_context(self.context, multiswarm.variables)
        self._begin_turn(0, 0)

    @inlined
    def ask(self) -> Matrix:
        multiswarm, swarm = self.multiswarms[self.group], self._searcher().population
        if not self.asked:
            self.asked = swarm.size if self.step in (MEMORIES, NEUTRAL) else 1
            if self.step == ATTRACTOR:
                write_column(swarm.best, multiswarm.probe, 0)
            elif self.step == NEUTRAL:
                swarm.propose(self.random)
            elif self.step >= QUANTUM:
                multiswarm.sample_cloud(swarm, self.r_cloud, self.random)
        if self.step == MEMORIES:
            return swarm.members
        return swarm.trials if self.step == NEUTRAL else multiswarm.probe

    @inlined
    def variables(self) -> Ints:
        return self.multiswarms[self.group].variables

    @inlined
    def tell(self, count: int) -> None:
        self.told += count
        if self.told == self.asked:
            self._learn(self.values)
            self.asked, self.told, self.step = 0, 0, self.step + 1
            if self.step == QUANTUM + self.quantum_particles:
                self._next_turn()

    @compiled
    def update_solution(self) -> None:
        copy_vector(self.context, self.solution)
        for group in range(len(self.multiswarms)):
            multiswarm = self.multiswarms[group]
            contribute_best(multiswarm.swarms, len(multiswarm.swarms), multiswarm.variables, self.solution)

    @compiled
    def deploy(self) -> None:
        if self.told and (self.step == NEUTRAL or self._searcher().state == NEW):
            for unknown in range(self.told, self.asked):
                self.values[unknown] = WORST
            self._learn(self.values)
        self.asked = self.told = 0
        self.update_solution()
        copy_vector(self.solution, self.context)
        for group in range(len(self.multiswarms)):
            swarms = self.multiswarms[group].swarms
            for slot in range(len(swarms)):
                swarms[slot].outdate()
        self._begin_turn(0, 0)

    @compiled
    def follow_change(self) -> None:
        """Nothing to do: the quantum particles keep the diversity, and `deploy` orders the re-evaluation."""

    def views(self) -> Iterator[PopulationView]:
        for multiswarm in self.multiswarms:
            for swarm in (searcher.population for searcher in multiswarm.swarms):
                yield PopulationView(
                    multiswarm.variables, True, True, swarm.trials.T, swarm.best, swarm.value
                )

    @inlined
    def _searcher(self) -> Searcher:
        return self.multiswarms[self.group].swarms[self.slot]

    @compiled
    def _learn(self, values: Floats) -> None:
        multiswarm, searcher = self.multiswarms[self.group], self._searcher()
        if self.step == ATTRACTOR:
            self.attractor_value = values[0]
        elif self.step == MEMORIES:
            searcher.population.assess(values)
            if searcher.state == OUTDATED:
                multiswarm.offer_probe(searcher.population, self.attractor_value)
            searcher.state = READY
        elif self.step == NEUTRAL:
            searcher.population.select(values)
        else:
            multiswarm.offer_probe(searcher.population, values[0])

    @compiled
    def _next_turn(self) -> None:
        multiswarm = self.multiswarms[self.group]
        if self.slot + 1 < len(multiswarm.swarms):
            self._begin_turn(self.group, self.slot + 1)
            return
        multiswarm.prevent_convergence(self.convergence_range * multiswarm.spacing, self.random)
        multiswarm.exclude(self.exclusion_range * multiswarm.spacing, self.random)
        self._begin_turn((self.group + 1) % len(self.multiswarms), 0)

    @inlined
    def _begin_turn(self, group: int, slot: int) -> None:
        self.group, self.slot = group, slot
        state = self._searcher().state
        self.step = NEUTRAL if state == READY else MEMORIES if state == NEW else ATTRACTOR


class MqsoSettings(FrameworkSettings):
    swarms: Annotated[Whole, Field(ge=1, le=limits.MAX_POPULATION)]
    neutral_particles: Annotated[Whole, Field(ge=2, le=limits.MAX_POPULATION)]
    quantum_particles: Annotated[Whole, Field(ge=0, le=limits.MAX_POPULATION)]
    r_cloud: NonNegative
    exclusion_factor: NonNegative
    convergence_factor: NonNegative
    chi: Positive
    c1: NonNegative
    c2: NonNegative

    def most_draws(self, optimizer: Any, dimension: int) -> int:
        return max(2 * WIDTH * dimension, self.neutral_particles)

    def words(self, optimizer: Any, dimension: int) -> int:
        return self.swarms * self._pso().words(dimension, self.neutral_particles)

    def assemble(
        self, optimizer: Any, groups: Sequence[Sequence[int]], bounds: tuple[float, float], **shared: Any
    ) -> Mqso:
        extent, pso = bounds[1] - bounds[0], self._pso()

        def multiswarm(group: Sequence[int]) -> Multiswarm:
            swarm = pso.blank(len(group), self.neutral_particles, *bounds)
            swarms = [Searcher(last_end=zeros(len(group)), population=swarm)] * self.swarms
            return Multiswarm(variables=np.array(group), probe=zeros(len(group), 1), swarms=swarms)

        return Mqso(
            quantum_particles=self.quantum_particles,
            r_cloud=self.r_cloud * (extent / NOMINAL_RANGE),
            exclusion_range=self.exclusion_factor * extent,
            convergence_range=self.convergence_factor * extent,
            values=zeros(self.neutral_particles),
            multiswarms=[multiswarm(group) for group in groups],
            **shared,
        )

    def _pso(self) -> OptimizerSettings:
        return optimizer_settings({"name": "pso", "chi": self.chi, "c1": self.c1, "c2": self.c2})


SETTINGS = MqsoSettings
