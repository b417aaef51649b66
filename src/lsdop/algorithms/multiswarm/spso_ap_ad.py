"""SPSO_AP_AD: species-based PSO with adaptive size and deactivation (Yazdani et al., ACM TELO, 2023).

In every iteration the best particle that is left seeds a species with its nearest neighbours. A species that
is narrower than the estimated shift is a tracker, and trackers rest while they are narrow enough.
Departures from EDOLAB:

- Its first exclusion radius reads the problem's true number of peaks. Here that is `expected_peaks`.
- A species moves as one batch, as in EDOLAB's Python version. In its MATLAB version the seed moves first.
"""

import math

from lsdop.algorithms.multiswarm.baseline import BEGIN, END, Count, Method, PsoBaselineSettings, Size
from lsdop.algorithms.multiswarm.clustering import Speciation
from lsdop.algorithms.multiswarm.flock import NONE, Capacity, Flock, Swarm
from lsdop.algorithms.multiswarm.moves import fly
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, zeros
from lsdop.engine.vectors import copy_vector, squared_distance
from lsdop.settings import Chance, NonNegative

SEARCHER, TRACKER, BEST_TRACKER = range(3)
MOVE = 1


class SpsoApAd(Method):
    initial_particles: int
    new_particles: int
    max_species: int
    expected_peaks: int
    exclusion_factor: float
    generation_factor: float
    rho: float
    gamma: float
    least_deactivation: float

    shift: float
    spacing: float  # of the last iteration's species
    deactivation: float
    beta: float
    trackers: int
    grows: bool
    turn: int
    speciation: Speciation

    # Per particle, since species are formed anew in every iteration.
    born: int
    births: Ints
    has_end: Ints
    last_ends: Matrix  # its position as a tracker's seed at the end of the last environment
    shifts: Floats  # the last shift that it saw as a seed, or NONE

    @compiled
    def start(self, random: Random) -> None:
        self._register(self.flock.add(self.initial_particles, random))
        self.spacing = self.flock.spacing(self.expected_peaks)
        self.deactivation, self.beta = self.rho * self.shift, 1.0

    @compiled
    def proceed(self, random: Random) -> None:
        flock = self.flock
        if self.step == BEGIN:
            self._form_species()
            self._exclude()
            self._deactivate()
            self._keep_diversity(random)
            self.step, self.turn = MOVE, 0
            return
        while self.turn < flock.count and flock.swarms[self.turn].asleep:
            self.turn += 1
        if self.turn < flock.count:
            fly(flock, self.turn, random)
            self.turn += 1
            return
        if self.grows:
            self._register(flock.add(self.new_particles, random))
        self.step = END

    @compiled
    def react(self, random: Random) -> None:
        flock = self.flock
        self.trackers = self._form_species()
        self._estimate_shift()
        for index in range(flock.count):
            if flock.swarms[index].role != SEARCHER:
                self._scatter(flock.swarms[index], random)
        self._line_up_by_age()
        for index in range(flock.count):
            flock.forget(flock.swarms[index])
        self.deactivation, self.beta = self.rho * self.shift, 1.0

    @compiled
    def _register(self, newcomers: Swarm) -> None:
        for place in range(newcomers.first, newcomers.stop):
            row, self.born = self.flock.roster[place], self.born + 1
            self.births[row], self.has_end[row], self.shifts[row] = self.born, 0, NONE

    @compiled
    def _form_species(self) -> int:
        """Form the species, best first, and return the number of trackers."""
        flock, trackers = self.flock, 0
        self.speciation.regroup(flock)
        for index in range(flock.count):
            species = flock.swarms[index]
            species.asleep, species.role = False, SEARCHER
            if species.radius < self.shift:
                species.role, trackers = TRACKER if trackers else BEST_TRACKER, trackers + 1
        return trackers

    @compiled
    def _exclude(self) -> None:
        """A species near a better one is removed with its particles."""
        flock = self.flock
        for index in range(flock.count - 1, 0, -1):
            if flock.neighbour(index, 0, index, self.exclusion_factor * self.spacing) != NONE:
                flock.remove(index)
        self.spacing = flock.spacing(flock.count)

    @compiled
    def _deactivate(self) -> None:
        """Deactivate the narrow trackers except the best. Once all are narrow, the threshold is lowered."""
        flock, trackers, all_narrow, greatest = self.flock, 0, True, self.rho * self.shift
        for index in range(flock.count):
            trackers += flock.swarms[index].role != SEARCHER
        if trackers > self.trackers:
            self.deactivation = greatest
        self.trackers = trackers
        for index in range(flock.count):
            species = flock.swarms[index]
            if species.role != SEARCHER:
                narrow = species.radius <= self.deactivation
                species.asleep, all_narrow = narrow and species.role == TRACKER, all_narrow and narrow
        if trackers and all_narrow and self.deactivation > self.least_deactivation:
            self.beta *= self.gamma
            self.deactivation = self.least_deactivation + (greatest - self.least_deactivation) * self.beta

    @compiled
    def _keep_diversity(self, random: Random) -> None:
        """Once all species have converged, add particles. If there is no room, restart the worst species."""
        flock, self.grows = self.flock, False
        for index in range(flock.count):
            if flock.swarms[index].radius > self.generation_factor * self.spacing:
                return
        if flock.count < self.max_species:
            self.grows = self.new_particles > 0
        else:
            flock.restart(flock.swarms[flock.count - 1], random)
            self._register(flock.swarms[flock.count - 1])

    @compiled
    def _estimate_shift(self) -> None:
        """The mean distance from the trackers' seeds to where their former seeds stood."""
        flock, shifts, witnesses = self.flock, 0.0, 0
        for index in range(flock.count):
            species = flock.swarms[index]
            if species.role == SEARCHER:
                continue
            for place in range(species.first, species.stop):
                row = flock.roster[place]
                if self.has_end[row]:
                    self.has_end[row], self.shifts[row] = 0, NONE
                    self.shifts[species.leader] = math.sqrt(
                        squared_distance(self.last_ends[row], species.best)
                    )
                    break
            if self.shifts[species.leader] != NONE:
                shifts, witnesses = shifts + self.shifts[species.leader], witnesses + 1
        if witnesses:
            self.shift = shifts / witnesses

    @compiled
    def _scatter(self, tracker: Swarm, random: Random) -> None:
        """Move the seed to its personal best, and the others to random points one shift away from it."""
        flock, seed = self.flock, tracker.leader
        copy_vector(tracker.best, flock.positions[seed])
        copy_vector(tracker.best, self.last_ends[seed])
        self.has_end[seed] = 1
        for place in range(tracker.first + 1, tracker.stop):
            direction, squares = random.normals(len(tracker.best)), 0.0
            for j in range(len(tracker.best)):
                squares += direction[j] * direction[j]
            stretch = self.shift / math.sqrt(squares)
            for part in lanes_over(len(tracker.best)):
                flock.place(flock.roster[place], part, tracker.best[part] + stretch * direction[part])

    @compiled
    def _line_up_by_age(self) -> None:
        """EDOLAB evaluates the oldest particles first, and the offline error depends on that order."""
        roster = self.flock.roster
        for last in range(1, self.flock.individuals):
            row, place = roster[last], last
            while place and self.births[roster[place - 1]] > self.births[row]:
                roster[place], place = roster[place - 1], place - 1
            roster[place] = row


class SpsoApAdSettings(PsoBaselineSettings):
    initial_particles: Size
    species_size: Size
    new_particles: Count
    max_species: Size
    expected_peaks: Size
    exclusion_factor: NonNegative
    generation_factor: NonNegative
    initial_shift: NonNegative
    rho: NonNegative
    mu: NonNegative
    gamma: Chance

    def capacity(self) -> Capacity:
        particles = max(
            self.initial_particles, (self.max_species - 1) * self.species_size + self.new_particles
        )
        batch = max(self.initial_particles, self.species_size, self.new_particles)
        return Capacity(math.ceil(particles / self.species_size) + 1, particles, batch)

    def method_on(self, flock: Flock, unit: float) -> Method:
        rows, dimension = flock.positions.shape
        return SpsoApAd(
            **self.fields_for(SpsoApAd),
            **dict.fromkeys(("births", "has_end", "shifts"), zeros(rows)),
            flock=flock,
            least_deactivation=self.mu * math.sqrt(dimension) * unit,
            shift=self.initial_shift * unit,
            speciation=Speciation.of(dimension, rows, self.species_size),
            last_ends=zeros(rows, dimension),
        )


SETTINGS = SpsoApAdSettings
