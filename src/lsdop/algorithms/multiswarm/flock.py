"""The swarms of one baseline on one group of variables, and their current batch.

An individual is a row of three matrices, with a lane per variable. A swarm is a slice of the list of rows,
`roster`. So swarms of any size can be added, removed and regrouped without copying coordinates.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from lsdop.engine.arrays import Part, lanes_over
from lsdop.engine.elementary import scalar_exp, scalar_log
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import Lanes, broadcast, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, Table, zeros
from lsdop.engine.vectors import WORST, copy_vector, squared_distance

PROBE = 0  # the row for a point that belongs to no individual
NONE = -1


class Capacity(NamedTuple):
    """The most that a method ever holds."""

    swarms: int
    individuals: int
    batch: int


class Swarm(Struct):
    first: int  # its members are roster[first:stop]
    stop: int
    outdated: bool  # its personal bests must be evaluated again
    leader: int  # the row that found `best`
    value: float
    best: Floats

    ends: int  # how many environment ends it has seen
    travel: float  # the summed distances between its best positions at those ends
    last_end: Floats

    # Each method has its own use for these. They start as zero.
    asleep: bool
    role: int
    stalls: int
    radius: float
    territory: float


class Flock(Struct):
    count: int  # of swarms
    individuals: int
    has_outdated: bool
    chi: float
    c1: float
    c2: float
    extent: float
    lower: Floats  # per variable, so that clipping keeps a row's padding at zero
    upper: Floats
    swarms: Table[Swarm]
    roster: Ints  # the rows in use, swarm by swarm, and then the spare ones
    positions: Matrix  # in DE, the trials
    velocities: Matrix
    memories: Matrix  # personal bests; in DE, the members
    fitness: Floats  # of the memories

    source: int  # the swarm that the batch is for
    asked: int
    rows: Ints
    points: Matrix

    @classmethod
    def of(cls, dimension: int, bounds: tuple[float, float], most: Capacity, **constriction: float) -> Self:
        rows = most.individuals + 1
        return cls(
            extent=bounds[1] - bounds[0],
            lower=np.full(dimension, bounds[0]),
            upper=np.full(dimension, bounds[1]),
            swarms=[Swarm(best=zeros(dimension), last_end=zeros(dimension))] * most.swarms,
            roster=np.arange(PROBE + 1, rows),
            **dict.fromkeys(("positions", "velocities", "memories"), zeros(rows, dimension)),
            fitness=zeros(rows),
            rows=zeros(most.batch),
            points=zeros(dimension, most.batch),
            **constriction,
        )

    @compiled
    def add(self, size: int, random: Random) -> Swarm:
        """Add a swarm after the others, spread uniformly over the box."""
        swarm = self.swarms[self.count]
        swarm.first, swarm.stop = self.individuals, self.individuals + size
        self.count, self.individuals = self.count + 1, swarm.stop
        self.restart(swarm, random)
        return swarm

    @compiled
    def restart(self, swarm: Swarm, random: Random) -> None:
        for place in range(swarm.first, swarm.stop):
            row, draws = self.roster[place], random.uniforms(len(self.lower))
            for part in lanes_over(len(self.lower)):
                self.velocities[row, part], self.fitness[row] = 0.0, WORST
                self.place(row, part, self.lower[part] + self.extent * draws[part])
        swarm.asleep, swarm.role, swarm.stalls, swarm.ends, swarm.travel = False, 0, 0, 0, 0.0
        self.forget(swarm)
        self.elect(swarm)

    @compiled
    def remove(self, index: int) -> None:
        """Later swarms move up by one."""
        swarms, roster, gone = self.swarms, self.roster, self.swarms[index]
        size = gone.stop - gone.first
        self.count, self.individuals = self.count - 1, self.individuals - size
        for place in range(gone.first, self.individuals):
            roster[place], roster[place + size] = roster[place + size], roster[place]
        for later in range(index, self.count):
            swarm = swarms[later + 1]
            swarms[later], swarm.first, swarm.stop = swarm, swarm.first - size, swarm.stop - size
        swarms[self.count] = gone

    @inlined
    def place(self, row: int, part: Part, x: Lanes) -> None:
        """An individual that would leave the box stops at its wall."""
        inside = min(max(x, self.lower[part]), self.upper[part])
        self.positions[row, part] = inside
        self.velocities[row, part] = where(inside == x, self.velocities[row, part], 0.0)

    @inlined
    def center(self, swarm: Swarm, part: Part) -> Lanes:
        """The mean of a swarm's personal bests."""
        sums = broadcast(0.0)
        for place in range(swarm.first, swarm.stop):
            sums += self.memories[self.roster[place], part]
        return sums / (swarm.stop - swarm.first)

    @compiled
    def forget(self, swarm: Swarm) -> None:
        """Reset the personal bests to the current positions."""
        for place in range(swarm.first, swarm.stop):
            copy_vector(self.positions[self.roster[place]], self.memories[self.roster[place]])
        self.outdate(swarm)

    @inlined
    def outdate(self, swarm: Swarm) -> None:
        """Mark the personal bests to be evaluated before the method continues."""
        swarm.outdated = self.has_outdated = True

    @compiled
    def elect(self, swarm: Swarm) -> None:
        """The best memory becomes the swarm's best."""
        leader = self.roster[swarm.first]
        for place in range(swarm.first + 1, swarm.stop):
            if self.fitness[self.roster[place]] > self.fitness[leader]:
                leader = self.roster[place]
        swarm.leader, swarm.value = leader, self.fitness[leader]
        copy_vector(self.memories[leader], swarm.best)

    @compiled
    def enter(self, index: int, row: int) -> None:
        """Add a row's position to the batch of swarm `index`.

        For an outdated swarm, add its personal best.
        """
        point = self.memories[row] if self.swarms[index].outdated else self.positions[row]
        points, column = self.points, self.asked
        for j in range(len(point)):
            points[j, column] = point[j]
        self.source, self.rows[column], self.asked = index, row, column + 1

    @compiled
    def enter_outdated(self) -> None:
        for index in range(self.count):
            swarm = self.swarms[index]
            if swarm.outdated:
                for place in range(swarm.first, swarm.stop):
                    self.enter(index, self.roster[place])
                return
        self.has_outdated = False

    @compiled
    def learn(self, values: Floats) -> None:
        swarm, fitness = self.swarms[self.source], self.fitness
        for column in range(self.asked):
            row, value = self.rows[column], values[column]
            if swarm.outdated:
                fitness[row] = value
                continue
            if value > fitness[row]:
                fitness[row] = value
                copy_vector(self.positions[row], self.memories[row])
            if value > swarm.value:
                swarm.leader, swarm.value = row, value
                copy_vector(self.positions[row], swarm.best)
        if swarm.outdated:
            self.elect(swarm)
        swarm.outdated, self.asked = False, 0

    @compiled
    def extreme(self, sign: float, start: int, stop: int) -> int:
        """The best of these swarms for a sign of 1, and the worst for −1. The first wins a tie."""
        found = start
        for index in range(start + 1, stop):
            if sign * self.swarms[index].value > sign * self.swarms[found].value:
                found = index
        return found

    @inlined
    def worse(self, one: int, other: int) -> int:
        return one if self.swarms[one].value < self.swarms[other].value else other

    @compiled
    def neighbour(self, index: int, start: int, stop: int, radius: float) -> int:
        """The test of exclusion: the first swarm in start:stop whose best is within `radius` of `index`'s."""
        swarms, best = self.swarms, self.swarms[index].best
        for other in range(start, stop):
            if squared_distance(best, swarms[other].best) < radius * radius:
                return other
        return NONE

    @compiled
    def spacing(self, count: int) -> float:
        """range / count^(1/D): the side of each swarm's cube if `count` swarms share the box."""
        return self.extent * scalar_exp(-scalar_log(float(count)) / len(self.lower))

    @compiled
    def mean_shift(self, start: int, known: float) -> float:
        """At a change: the mean shift seen by the swarms from `start` on, or `known` if there is none."""
        travel, shifts = 0.0, 0
        for index in range(start, self.count):
            swarm = self.swarms[index]
            if swarm.ends:
                swarm.travel += math.sqrt(squared_distance(swarm.best, swarm.last_end))
            travel, shifts, swarm.ends = travel + swarm.travel, shifts + swarm.ends, swarm.ends + 1
            copy_vector(swarm.best, swarm.last_end)
        return travel / shifts if shifts else known
