"""FTmPSO: a finder swarm that leaves a tracker on each peak (Yazdani et al., Applied Soft Computing, 2013).

As in EDOLAB, the finder counts as converged at a wide radius, and is not evaluated again after a change.

Differences from EDOLAB:
- A new tracker's particles keep the values of their personal bests, not those of their last positions.
- The first tracker's shifts count like any other's.
- There are at most `max_trackers`. Beyond that, a new tracker replaces the worst.
"""

from typing import Self

from pydantic import model_validator

from lsdop.algorithms.multiswarm.baseline import BEGIN, END, Count, Method, PsoBaselineSettings, Size
from lsdop.algorithms.multiswarm.flock import NONE, Capacity, Flock, Swarm
from lsdop.algorithms.multiswarm.moves import fly, probe_cube, sample_cube, stir
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled
from lsdop.engine.lanes import any_lane
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, zeros
from lsdop.engine.vectors import argsort, copy_vector, squared_distance
from lsdop.settings import Chance, NonNegative

FINDER, TRACKERS = 0, 1  # the finder is the first swarm, and the trackers follow
EXCLUDE_FINDER, ACTIVATE, TRACK, EXPLOIT = 1, 2, 3, 4
_K = 2  # the finder's best is compared with its best this many iterations ago


class Ftmpso(Method):
    finder_particles: int
    tracker_particles: int
    exploiter_tries: int
    expected_peaks: int
    exclusion_factor: float
    convergence_factor: float
    sleeping_speed: float
    cloud_factor: float
    cf_min: float
    p: float
    q: float

    shift: float
    cloud: float
    turn: int
    tries: int
    finder_age: int
    history: Matrix  # the finder's last k bests
    scores: Floats
    order: Ints

    @compiled
    def start(self, random: Random) -> None:
        self.flock.add(self.finder_particles, random)
        self.cloud = self.cloud_factor * self.shift

    @compiled
    def proceed(self, random: Random) -> None:
        if self.step == BEGIN:
            fly(self.flock, FINDER, random)
            self.step, self.turn = EXCLUDE_FINDER, TRACKERS
        elif self.step == EXCLUDE_FINDER:
            self._exclude_finder(random)
        elif self.step == ACTIVATE:
            if self._finder_has_converged():
                self._activate_tracker(random)
                self._restart_finder(random)
            self.step, self.turn = TRACK if self.flock.count > TRACKERS else END, TRACKERS
        elif self.step == TRACK:
            self._track(random)
        elif self.tries < self.exploiter_tries:
            probe_cube(self.flock, self.turn, self.cloud, random)
            self.tries += 1
        else:
            self.cloud *= random.between(self.cf_min, 1.0)
            self.step = END

    @compiled
    def react(self, random: Random) -> None:
        """Wake each tracker, and spread it around its best by the mean shift."""
        flock = self.flock
        self.shift = flock.mean_shift(TRACKERS, self.shift)
        self.cloud = self.cloud_factor * self.shift
        for index in range(TRACKERS, flock.count):
            tracker = flock.swarms[index]
            for place in range(tracker.first, tracker.stop):
                reach = self.p * self.shift if place > tracker.first else 0.0
                sample_cube(flock, flock.roster[place], tracker.best, reach, random)
                stir(flock, flock.roster[place], self.q * self.shift, random)
            tracker.asleep = False
            flock.forget(tracker)

    @compiled
    def _r_excl(self) -> float:
        return self.exclusion_factor * self.flock.spacing(max(1, self.flock.count - TRACKERS))

    @compiled
    def _restart_finder(self, random: Random) -> None:
        self.flock.restart(self.flock.swarms[FINDER], random)
        self.finder_age = 0

    @compiled
    def _exclude_finder(self, random: Random) -> None:
        """Restart the finder if it is near a tracker.

        The next step compares it with the remaining trackers.
        """
        tracker = self.flock.neighbour(FINDER, self.turn, self.flock.count, self._r_excl())
        if tracker == NONE:
            self.step = ACTIVATE
        else:
            self._restart_finder(random)
            self.turn = tracker + 1

    @compiled
    def _finder_has_converged(self) -> bool:
        best, earlier = self.flock.swarms[FINDER].best, self.history[self.finder_age % _K]
        r_conv = self.convergence_factor * self.flock.spacing(self.expected_peaks)
        converged = self.finder_age >= _K and squared_distance(best, earlier) < r_conv * r_conv
        copy_vector(best, earlier)
        self.finder_age += 1
        return converged

    @compiled
    def _activate_tracker(self, random: Random) -> None:
        """Create a tracker from the finder's best particles."""
        flock = self.flock
        if flock.count == len(flock.swarms):
            flock.remove(flock.extreme(-1.0, TRACKERS, flock.count))
        for place in range(self.finder_particles):
            self.scores[place] = flock.fitness[flock.roster[place]]
        argsort(self.scores, self.finder_particles, self.order)
        tracker = flock.add(self.tracker_particles, random)
        for rank in range(self.tracker_particles):
            row, model = flock.roster[tracker.first + rank], flock.roster[self.order[rank]]
            copy_vector(flock.memories[model], flock.positions[row])
            copy_vector(flock.memories[model], flock.memories[row])
            copy_vector(flock.velocities[model], flock.velocities[row])
            flock.fitness[row] = flock.fitness[model]
        tracker.outdated = False
        flock.elect(tracker)

    @compiled
    def _track(self, random: Random) -> None:
        """Move the next tracker that is awake. After the last, the best is picked for the exploiter."""
        flock = self.flock
        while self.turn < flock.count and flock.swarms[self.turn].asleep:
            self.turn += 1
        if self.turn < flock.count:
            fly(flock, self.turn, random)
            self.turn += 1
            return
        self._exclude_one_tracker()
        for index in range(TRACKERS, flock.count):
            tracker = flock.swarms[index]
            tracker.asleep = tracker.asleep or not _reaches(flock, tracker, self.sleeping_speed)
        self.step, self.turn, self.tries = EXPLOIT, flock.extreme(1.0, TRACKERS, flock.count), 0
        flock.swarms[self.turn].asleep = False

    @compiled
    def _exclude_one_tracker(self) -> None:
        flock, r_excl = self.flock, self._r_excl()
        for one in range(TRACKERS, flock.count):
            other = flock.neighbour(one, one + 1, flock.count, r_excl)
            if other != NONE:
                flock.remove(flock.worse(one, other))
                return


@compiled
def _reaches(flock: Flock, swarm: Swarm, speed: float) -> bool:
    """Whether any particle has at least this speed in some variable."""
    for place in range(swarm.first, swarm.stop):
        for part in lanes_over(len(swarm.best)):
            if any_lane(abs(flock.velocities[flock.roster[place], part]) >= speed):
                return True
    return False


class FtmpsoSettings(PsoBaselineSettings):
    finder_particles: Size
    tracker_particles: Size
    max_trackers: Size
    exploiter_tries: Count
    expected_peaks: Size
    exclusion_factor: NonNegative
    convergence_factor: NonNegative
    sleeping_speed: NonNegative
    initial_shift: NonNegative
    cloud_factor: NonNegative
    cf_min: Chance
    p: NonNegative
    q: NonNegative

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        if self.tracker_particles > self.finder_particles:
            raise ValueError(
                "A tracker takes its particles from the finder: "
                "keep framework.tracker_particles at or below framework.finder_particles."
            )
        return self

    def capacity(self) -> Capacity:
        individuals = self.finder_particles + self.max_trackers * self.tracker_particles
        return Capacity(TRACKERS + self.max_trackers, individuals, self.finder_particles)

    def method_on(self, flock: Flock, unit: float) -> Method:
        return Ftmpso(
            **self.fields_for(Ftmpso, sleeping_speed=unit),
            flock=flock,
            shift=self.initial_shift * unit,
            history=zeros(_K, len(flock.lower)),
            scores=zeros(self.finder_particles),
            order=zeros(self.finder_particles),
        )


SETTINGS = FtmpsoSettings
