"""AMP: an adaptive multi-population framework (Li et al., IEEE TEVC, 2016).

Random individuals are clustered into populations. A population hibernates once it has converged, and is
stagnant while its radius does not shrink. If two overlap, the worse one is removed. A phase ends when the
rest have converged. All populations then wake up, and new individuals are added. Their number is estimated
from earlier phases.

As in EDOLAB, explored peaks are not penalized, and every individual is evaluated again after a change. Unlike
in EDOLAB, a population is kept if a change comes before its first evaluation.
"""

import math

from lsdop.algorithms.multiswarm.amp.census import Census
from lsdop.algorithms.multiswarm.amp.moves import Differential, brownian, cauchy, guided
from lsdop.algorithms.multiswarm.baseline import BEGIN, END, Method
from lsdop.algorithms.multiswarm.clustering import Clustering
from lsdop.algorithms.multiswarm.flock import NONE, Swarm
from lsdop.algorithms.multiswarm.moves import fly, stir
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Matrix
from lsdop.engine.vectors import WORST, copy_vector, read_column, squared_distance

EVOLVING, STAGNANT = range(2)  # a hibernating population is `asleep`
EVOLVE, TRIALS, MEASURE, WANDER, LAND = range(1, 6)
_SHRINKING = 0.9  # a population stalls unless its radius falls below this fraction of the last one
_PATIENCE = 10  # stalls per individual, after which even a narrow population is stagnant


class Amp(Method):
    uses_de: bool
    is_guided: bool
    initial_individuals: int
    least_population: int
    extra_individuals: int
    brownian_tries: int
    cauchy_scale: float
    convergence_radius: float
    hibernation_territory: float
    overlap: float
    narrow: float  # the radius that ends a phase
    radius_floor: float
    speed_after_change: float

    turn: int
    tries: int
    center: Floats
    differential: Differential
    census: Census
    newcomers: Clustering  # between phases, the individuals whose clusters were too small

    @compiled
    def start(self, random: Random) -> None:
        self._populate(self.initial_individuals, random)

    @compiled
    def proceed(self, random: Random) -> None:
        if self.step == BEGIN:
            self.step, self.turn = EVOLVE, 0
        elif self.turn < self.flock.count:
            self._take_turn(self.flock.swarms[self.turn], random)
        else:
            self._find_stagnant()
            self._remove_overlapping()
            if self._mean_radius(EVOLVING) < self.narrow:
                self._begin_phase(random)
            self.step = END

    @compiled
    def react(self, random: Random) -> None:
        """Particles forget their personal bests, and get random velocities."""
        flock = self.flock
        for index in range(flock.count):
            if self.uses_de:
                flock.outdate(flock.swarms[index])
            else:
                flock.forget(flock.swarms[index])
        for place in range(0 if self.uses_de else flock.individuals):
            stir(flock, flock.roster[place], self.speed_after_change, random)

    @compiled
    def _take_turn(self, swarm: Swarm, random: Random) -> None:
        """A generation, and then Brownian moves of the best, or one jump if the population is stagnant."""
        flock = self.flock
        if self.step == EVOLVE:
            self.step, self.tries = MEASURE, 0
            if self.uses_de and not swarm.asleep:
                self.differential.begin_generation(flock, swarm)
                self.step = TRIALS
            elif not swarm.asleep:
                fly(flock, self.turn, random)
        elif self.step == TRIALS:
            row, self.tries = flock.roster[swarm.first + self.tries], self.tries + 1
            self.differential.make_trial(flock, swarm, row, random)
            flock.enter(self.turn, row)
            self.step = TRIALS if swarm.first + self.tries < swarm.stop else MEASURE
        elif self.step == MEASURE:
            before, swarm.radius = swarm.radius, self._radius(swarm)
            swarm.stalls = 0 if swarm.radius < _SHRINKING * (before + self.radius_floor) else swarm.stalls + 1
            self.step, self.tries = WANDER, 0
        elif self.step == WANDER and (swarm.role == STAGNANT or self.tries < self.brownian_tries):
            self._move_best(swarm, random)
        else:
            self._end_turn(swarm)

    @compiled
    def _move_best(self, swarm: Swarm, random: Random) -> None:
        flock, row = self.flock, swarm.leader
        if self.is_guided:
            guided(flock, swarm, random)
        elif swarm.role == STAGNANT:
            cauchy(flock, swarm, self.cauchy_scale, random)
        else:
            brownian(flock, swarm, random)
        if swarm.role == STAGNANT:  # a jump is accepted even if it is worse
            copy_vector(flock.positions[row], flock.memories[row])
            flock.fitness[row], swarm.stalls, self.step = WORST, 0, LAND
        flock.enter(self.turn, row)
        self.tries += 1

    @compiled
    def _end_turn(self, swarm: Swarm) -> None:
        if self.step == LAND:
            self.flock.elect(swarm)
        if swarm.radius < self.convergence_radius:
            swarm.asleep, swarm.role, swarm.territory = True, EVOLVING, self.hibernation_territory
        self.step, self.turn = EVOLVE, self.turn + 1

    @compiled
    def _find_center(self, swarm: Swarm) -> None:
        for part in lanes_over(len(self.center)):
            self.center[part] = self.flock.center(swarm, part)

    @compiled
    def _radius(self, swarm: Swarm) -> float:
        """The mean distance from the memories to their centre."""
        flock, distances = self.flock, 0.0
        self._find_center(swarm)
        for place in range(swarm.first, swarm.stop):
            distances += math.sqrt(squared_distance(flock.memories[flock.roster[place]], self.center))
        return distances / (swarm.stop - swarm.first)

    @compiled
    def _mean_radius(self, last_role: int) -> float:
        """The mean radius of the awake populations. `last_role` decides whether stagnant ones count."""
        radii, count = 0.0, 0
        for index in range(self.flock.count):
            swarm = self.flock.swarms[index]
            if not swarm.asleep and swarm.role <= last_role:
                radii, count = radii + swarm.radius, count + 1
        return radii / max(1, count)

    @compiled
    def _find_stagnant(self) -> None:
        wide = max(self._mean_radius(STAGNANT), self.narrow)
        for index in range(self.flock.count):
            swarm = self.flock.swarms[index]
            patience = (swarm.stop - swarm.first) * (1 if swarm.radius >= wide else _PATIENCE)
            swarm.role = STAGNANT if swarm.stalls > patience and not swarm.asleep else EVOLVING

    @compiled
    def _remove_overlapping(self) -> None:
        flock, one, other = self.flock, 0, 0
        while one < flock.count:
            other = flock.neighbour(one, other + 1, flock.count, flock.swarms[one].territory)
            if other == NONE:
                one = other = one + 1
                continue
            a, b = flock.swarms[one], flock.swarms[other]
            if self._intrudes(a, b) and self._intrudes(b, a):
                winner, loser = (a, other) if a.value > b.value else (b, one)
                winner.asleep, winner.role, winner.stalls = False, EVOLVING, 0
                flock.remove(loser)
                other = one

    @compiled
    def _intrudes(self, guest: Swarm, host: Swarm) -> bool:
        """Whether the guest's best, and enough of its individuals, lie within the host's initial radius."""
        flock, reach, inside = self.flock, host.territory * host.territory, 0
        if squared_distance(guest.best, host.best) >= reach:
            return False
        individuals: Matrix = flock.memories if self.uses_de else flock.positions
        self._find_center(host)
        for place in range(guest.first, guest.stop):
            inside += squared_distance(individuals[flock.roster[place]], self.center) < reach
        return inside > self.overlap * (guest.stop - guest.first)

    @compiled
    def _begin_phase(self, random: Random) -> None:
        flock = self.flock
        for index in range(flock.count):
            flock.swarms[index].asleep = False
        present = flock.individuals + self.newcomers.count
        lacking = self.census.next_size(flock.count, flock.individuals, random) - present
        if lacking < 0:
            lacking = min(self.extra_individuals, self.census.max_individuals - present)
        if lacking:
            self._populate(lacking, random)

    @compiled
    def _populate(self, count: int, random: Random) -> None:
        """Cluster `count` random individuals with the waiting ones.

        Large enough clusters become populations.
        """
        flock, newcomers, waiting = self.flock, self.newcomers, 0
        for point in range(newcomers.count, newcomers.count + count):
            for j in range(len(flock.lower)):
                newcomers.points[j, point] = random.between(flock.lower[j], flock.upper[j])
        newcomers.count += count
        newcomers.cluster()
        for cluster in range(newcomers.count):
            if newcomers.size_of(cluster) >= self.least_population:
                self._settle(cluster, random)
        if not flock.count:  # a very small start may have no such cluster
            for point in range(newcomers.count):
                newcomers.labels[point] = 0
            self._settle(0, random)
        for point in range(newcomers.count):
            if newcomers.labels[point] != NONE:
                for j in range(len(flock.lower)):
                    newcomers.points[j, waiting] = newcomers.points[j, point]
                waiting += 1
        newcomers.count = waiting

    @compiled
    def _settle(self, cluster: int, random: Random) -> None:
        flock, newcomers = self.flock, self.newcomers
        swarm = flock.add(newcomers.size_of(cluster), random)
        place = swarm.first
        for point in range(cluster, newcomers.count):
            if newcomers.labels[point] == cluster:
                read_column(newcomers.points, point, flock.positions[flock.roster[place]])
                newcomers.labels[point], place = NONE, place + 1
        flock.forget(swarm)
        flock.elect(swarm)
        swarm.radius = swarm.territory = self._radius(swarm)
