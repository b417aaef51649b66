"""ACFPSO: adaptive control of subpopulations (Yazdani et al., IEEE Transactions on Cybernetics, 2020).

A swarm's diversity makes it an explorer, an exploiter or a tracker. Evaluations are given to the swarms by
rank-based selection, and exclusion has two layers. All radii are fractions of range / trackers, in each
variable. The last swarm is the free one, which restarts instead of being removed.
"""

import numpy as np

from lsdop.algorithms.multiswarm.baseline import BEGIN, END, Method, PsoBaselineSettings, Several, Size
from lsdop.algorithms.multiswarm.flock import NONE, Capacity, Flock, Swarm
from lsdop.algorithms.multiswarm.moves import fly
from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import broadcast, greatest, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, zeros
from lsdop.engine.vectors import argsort, copy_vector
from lsdop.settings import NonNegative

EXPLORER, EXPLOITER, TRACKER = range(3)
MOVE, CLASSIFY, EXCLUDE = 1, 2, 3


class Acfpso(Method):
    particles: int
    sleeping_diversity: float
    convergence_inner: float
    convergence_outer: float
    exclusion_inner: float
    exclusion_outer: float

    radius: float
    relocations: int  # the number of estimates of the shift, including the initial one
    relocation_sum: Floats  # per variable
    queue: Ints  # the swarms that move in this iteration, or NONE
    queued: int
    served: int
    turn: int
    rival: int  # the next swarm to compare with the swarm `turn`
    scores: Floats
    order: Ints
    wins: Ints

    @compiled
    def start(self, random: Random) -> None:
        self.flock.add(self.particles, random)
        self.radius = self.flock.extent

    @compiled
    def proceed(self, random: Random) -> None:
        if self.step == BEGIN:
            self._allocate(random)
            self.step = MOVE
        elif self.step == CLASSIFY:
            self._classify(self.flock.swarms[self.turn])
            self.step, self.rival = EXCLUDE, 0
        elif self.step == EXCLUDE:
            self._exclude(random)
        elif self.served < self.queued:
            self.turn, self.served = self.queue[self.served], self.served + 1
            if self.turn != NONE:
                fly(self.flock, self.turn, random)
                self.step = CLASSIFY
        else:
            self._adapt(random)
            self.step = END

    @compiled
    def react(self, random: Random) -> None:
        """Move one particle of each tracker to its best, and the others to that best ± the mean shift."""
        flock = self.flock
        self._estimate_shift()
        for index in range(flock.count):
            swarm = flock.swarms[index]
            if swarm.role == TRACKER:
                swarm.ends += 1
                copy_vector(swarm.best, swarm.last_end)
                if index != flock.count - 1:
                    self._scatter(swarm, random)
            swarm.asleep = False
            flock.forget(swarm)

    @compiled
    def _allocate(self, random: Random) -> None:
        """Rank-based selection, with one draw per awake swarm.

        Of n swarms, the best weighs n and the worst 1.
        """
        flock, free, awake = self.flock, self.flock.count - 1, 0
        for index in range(free):
            if not flock.swarms[index].asleep:
                self.queue[awake], self.scores[awake], self.wins[awake] = index, flock.swarms[index].value, 0
                awake += 1
        argsort(self.scores, awake, self.order)
        for rank in range(awake):
            self.order[rank] = self.queue[self.order[rank]]
            ticket, holder = int(random.between(0.0, awake * (awake + 1) / 2)), 0
            while ticket >= awake - holder:
                ticket, holder = ticket - (awake - holder), holder + 1
            self.wins[holder] += 1
        self.queued = self.served = 0
        for rank in range(awake):
            for _ in range(self.wins[rank]):
                self._enqueue(self.order[rank])
        if awake:
            self._enqueue(flock.extreme(1.0, 0, flock.count))
        self._enqueue(free)

    @inlined
    def _enqueue(self, index: int) -> None:
        self.queue[self.queued], self.queued = index, self.queued + 1

    @compiled
    def _dequeue(self, index: int, is_removed: bool) -> None:
        for place in range(self.served, self.queued):
            if self.queue[place] == index:
                self.queue[place] = NONE
            elif is_removed and self.queue[place] > index:
                self.queue[place] -= 1

    @compiled
    def _classify(self, swarm: Swarm) -> None:
        diversity = _diversity(self.flock, swarm)
        if diversity <= self.convergence_inner * self.radius:
            swarm.role = TRACKER
        else:
            swarm.role = EXPLOITER if diversity <= self.convergence_outer * self.radius else EXPLORER
        swarm.asleep = swarm.asleep or diversity <= self.sleeping_diversity
        if swarm.asleep:
            self._dequeue(self.turn, False)

    @compiled
    def _exclude(self, random: Random) -> None:
        """Compare the swarm that moved with the others. Return after a restart, to have it evaluated."""
        flock = self.flock
        while self.rival < flock.count:
            loser = NONE if self.rival == self.turn else self._loser(self.turn, self.rival)
            self.rival += 1
            if loser == flock.count - 1:
                flock.restart(flock.swarms[loser], random)
                return
            if loser != NONE:
                flock.remove(loser)
                self._dequeue(loser, True)
                if loser == self.turn:
                    break
                self.turn, self.rival = self.turn - (loser < self.turn), self.rival - 1
        self.step = MOVE

    @inlined
    def _loser(self, one: int, other: int) -> int:
        """The swarm that exclusion removes, or NONE.

        In the outer layer, a tracker is never removed, and nor is a swarm that is better than that tracker.
        """
        flock = self.flock
        a, b, gaps = flock.swarms[one], flock.swarms[other], broadcast(0.0)
        for part in lanes_over(len(a.best)):
            gaps = max(gaps, abs(a.best[part] - b.best[part]))
        distance = greatest(gaps)
        if distance > self.exclusion_inner * self.radius:
            if distance > self.exclusion_outer * self.radius or a.role == b.role == TRACKER:
                return NONE
            if a.role == TRACKER:
                return other if b.value <= a.value else NONE
            if b.role == TRACKER:
                return one if a.value <= b.value else NONE
        return flock.count - 1 if max(one, other) == flock.count - 1 else flock.worse(one, other)

    @compiled
    def _adapt(self, random: Random) -> None:
        """Add a new free swarm once the current one has converged, and update the radius."""
        flock, trackers = self.flock, 0
        if flock.swarms[flock.count - 1].role != EXPLORER:
            if flock.count == len(flock.swarms):
                flock.remove(flock.extreme(-1.0, 0, flock.count - 1))
            flock.add(self.particles, random)
        for index in range(flock.count):
            trackers += flock.swarms[index].role == TRACKER
        self.radius = flock.extent / max(1, trackers)

    @compiled
    def _estimate_shift(self) -> None:
        flock, witnesses = self.flock, 0
        for part in lanes_over(len(flock.lower)):
            moved, witnesses = broadcast(0.0), 0
            for index in range(flock.count):
                swarm = flock.swarms[index]
                if swarm.role == TRACKER and swarm.ends:
                    moved, witnesses = moved + abs(swarm.best[part] - swarm.last_end[part]), witnesses + 1
            self.relocation_sum[part] += moved / max(1, witnesses)
        self.relocations += witnesses > 0

    @compiled
    def _scatter(self, swarm: Swarm, random: Random) -> None:
        flock = self.flock
        copy_vector(swarm.best, flock.positions[flock.roster[swarm.first]])
        for place in range(swarm.first + 1, swarm.stop):
            draws = random.uniforms(len(swarm.best))
            for part in lanes_over(len(swarm.best)):
                shift = self.relocation_sum[part] / self.relocations
                flock.place(
                    flock.roster[place], part, swarm.best[part] + where(draws[part] < 0.5, -shift, shift)
                )


@compiled
def _diversity(flock: Flock, swarm: Swarm) -> float:
    """The greatest distance, in one variable, from a personal best to their centre."""
    farthest = broadcast(0.0)
    for part in lanes_over(len(swarm.best)):
        center = flock.center(swarm, part)
        for place in range(swarm.first, swarm.stop):
            farthest = max(farthest, abs(flock.memories[flock.roster[place], part] - center))
    return greatest(farthest)


class AcfpsoSettings(PsoBaselineSettings):
    particles: Size
    max_swarms: Several
    sleeping_diversity: NonNegative
    convergence_inner: NonNegative
    convergence_outer: NonNegative
    exclusion_inner: NonNegative
    exclusion_outer: NonNegative
    initial_shift: NonNegative

    def capacity(self) -> Capacity:
        return Capacity(self.max_swarms, self.max_swarms * self.particles, self.particles)

    def method_on(self, flock: Flock, unit: float) -> Method:
        return Acfpso(
            **self.fields_for(Acfpso, sleeping_diversity=unit),
            **dict.fromkeys(("queue", "scores", "order", "wins"), zeros(self.max_swarms + 1)),
            flock=flock,
            relocations=1,
            relocation_sum=np.full(len(flock.lower), self.initial_shift * unit),
        )


SETTINGS = AcfpsoSettings
