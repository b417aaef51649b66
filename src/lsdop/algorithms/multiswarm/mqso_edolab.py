"""mQSO (Blackwell and Branke, 2006) as implemented in EDOLAB.

Unlike in `mqso`, the quantum particles fill a cube. Half its side is the mean shift that the swarms have
seen. After a change only the personal bests are evaluated again, so a best position found by a quantum
particle is lost.
"""

from lsdop.algorithms.multiswarm.baseline import BEGIN, END, Count, Method, PsoBaselineSettings, Size
from lsdop.algorithms.multiswarm.flock import NONE, Capacity, Flock, Swarm
from lsdop.algorithms.multiswarm.moves import fly, probe_cube
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled
from lsdop.engine.lanes import any_lane
from lsdop.engine.random import Random
from lsdop.settings import NonNegative

NEUTRAL, QUANTUM, EXCLUDE = 1, 2, 3


class MqsoEdolab(Method):
    neutral_particles: int
    quantum_particles: int
    exclusion_factor: float
    convergence_factor: float

    shift: float
    turn: int
    tries: int
    rival: int  # the next swarm to compare with the swarm `turn`

    @compiled
    def start(self, random: Random) -> None:
        for _ in range(len(self.flock.swarms)):
            self.flock.add(self.neutral_particles, random)

    @compiled
    def proceed(self, random: Random) -> None:
        if self.step == BEGIN:
            self.step, self.turn = NEUTRAL, 0
        elif self.step == NEUTRAL:
            fly(self.flock, self.turn, random)
            self.step, self.tries = QUANTUM, 0
        elif self.step == EXCLUDE:
            if not self._exclude(random):
                self._prevent_convergence(random)
                self.step = END
        elif self.tries < self.quantum_particles:
            probe_cube(self.flock, self.turn, self.shift, random)
            self.tries += 1
        elif self.turn + 1 < self.flock.count:
            self.step, self.turn = NEUTRAL, self.turn + 1
        else:
            self.step, self.turn, self.rival = EXCLUDE, 0, 1

    @compiled
    def react(self, random: Random) -> None:
        flock = self.flock
        self.shift = flock.mean_shift(0, self.shift)
        for index in range(flock.count):
            flock.outdate(flock.swarms[index])

    @compiled
    def _exclude(self, random: Random) -> bool:
        """Find the next pair of swarms on one peak, and restart the worse one.

        Return whether there was one.
        """
        flock = self.flock
        r_excl = self.exclusion_factor * flock.spacing(flock.count)
        while self.turn < flock.count:
            other = flock.neighbour(self.turn, self.rival, flock.count, r_excl)
            if other != NONE:
                flock.restart(flock.swarms[flock.worse(self.turn, other)], random)
                self.rival = other + 1
                return True
            self.turn, self.rival = self.turn + 1, self.turn + 2
        return False

    @compiled
    def _prevent_convergence(self, random: Random) -> None:
        """Anti-convergence: once every swarm has converged, the worst one restarts."""
        flock = self.flock
        r_conv = self.convergence_factor * flock.spacing(flock.count)
        for index in range(flock.count):
            if _spans(flock, flock.swarms[index], r_conv):
                return
        flock.restart(flock.swarms[flock.extreme(-1.0, 0, flock.count)], random)


@compiled
def _spans(flock: Flock, swarm: Swarm, length: float) -> bool:
    """Whether two particles are at least `length` apart in some variable."""
    for part in lanes_over(len(swarm.best)):
        least = greatest = flock.positions[flock.roster[swarm.first], part]
        for place in range(swarm.first + 1, swarm.stop):
            x = flock.positions[flock.roster[place], part]
            least, greatest = min(least, x), max(greatest, x)
        if any_lane(greatest - least >= length):
            return True
    return False


class MqsoEdolabSettings(PsoBaselineSettings):
    swarms: Size
    neutral_particles: Size
    quantum_particles: Count
    initial_shift: NonNegative
    exclusion_factor: NonNegative
    convergence_factor: NonNegative

    def capacity(self) -> Capacity:
        return Capacity(self.swarms, self.swarms * self.neutral_particles, self.neutral_particles)

    def method_on(self, flock: Flock, unit: float) -> Method:
        return MqsoEdolab(**self.fields_for(MqsoEdolab), flock=flock, shift=self.initial_shift * unit)


SETTINGS = MqsoEdolabSettings
