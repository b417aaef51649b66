"""Global-best particle swarm optimization with constriction (Eberhart and Shi, 2000)."""

from typing import NamedTuple

import numpy as np

from lsdop.engine.arrays import Part, flat, lanes_at, lanes_over, start_of
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Words, broadcast, from_bits, to_bits, where
from lsdop.engine.random import Random, next_uniforms
from lsdop.engine.structs import Floats, Ints, Matrix, Packed, zeros
from lsdop.engine.vectors import copy_matrix
from lsdop.optimizers.population import OptimizerSettings, Population
from lsdop.settings import NonNegative, Positive

# From this dimension on, a swarm does not fit in the fastest cache, so its rows are packed without padding.
_PACKED_FROM_DIMENSION = 16
_ALL_BITS = -1


class Flight(NamedTuple):
    """A swarm's matrices as flat vectors, and its constants, which the compiler keeps in registers."""

    positions: Floats
    velocities: Floats
    personal_bests: Floats
    chi: float
    c1: float
    c2: float
    lower: float
    upper: float


@inlined
def _blend(bits: Words, chosen: Lanes, otherwise: Lanes) -> Lanes:
    """`where` for a mask that lies in memory, as words with all bits or none."""
    return from_bits((to_bits(chosen) & bits) | (to_bits(otherwise) & (bits ^ _ALL_BITS)))


@inlined
def _remember(flight: Flight, part: Part, improved: Words) -> tuple[Lanes, Lanes]:
    """Update the personal bests. Return the positions and the personal bests."""
    x = flight.positions[part]
    flight.personal_bests[part] = personal_best = _blend(improved, x, flight.personal_bests[part])
    return x, personal_best


@inlined
def _move(
    flight: Flight, part: Part, x: Lanes, personal_best: Lanes, best: Lanes, r1: Lanes, r2: Lanes
) -> None:
    v = flight.velocities[part]
    v = flight.chi * (v + flight.c1 * r1 * (personal_best - x) + flight.c2 * r2 * (best - x))
    inside = min(max(x + v, flight.lower), flight.upper)
    flight.positions[part], flight.velocities[part] = inside, where(inside == x + v, v, 0.0)


@inlined
def _next_particle(particle: int, size: int) -> int:
    """The particle in the first lane of the next part of a packed swarm."""
    wrapped = particle - (size - WIDTH)
    return particle + WIDTH if wrapped < 0 else wrapped


class Swarm(Population):
    """`trials` are the particles' positions, and `members` their personal bests."""

    chi: float
    c1: float
    c2: float
    packed: bool
    velocities: Matrix
    # Two masks with a word per particle, and eight more for the lanes that reach into the next row.
    improved: Ints  # the particles that the last values improved
    next_row: Ints
    may_lag: bool
    lags: bool  # the `improved` positions are not yet copied to the personal bests

    def allow_lag(self) -> None:
        # A subclass may have its own `propose`, which would not do the delayed update.
        self.may_lag = type(self) is Swarm

    @compiled
    def forget(self) -> None:
        velocities = flat(self.velocities)
        for part in lanes_over(len(velocities)):
            velocities[part] = 0.0

    @compiled
    def relocate(self) -> None:
        copy_matrix(self.members, self.trials)
        self.lags = False

    @inlined
    def individuals(self) -> tuple[Matrix, int]:
        return self.trials, self.size

    @inlined
    def propose(self, random: Random) -> None:
        if self.packed:
            self._move_packed(random)
        else:
            self._move_padded(random)

    @inlined
    def select(self, values: Floats) -> bool:
        if not self.packed:
            return self.keep_better(values)
        self._note_improvements(values)
        if not self.may_lag:
            self.catch_up()
        return self.update_best(values)

    @compiled
    def catch_up(self) -> None:
        if self.lags:
            flight, improved, size, particle = self._flight(), self.improved, self.size, 0
            for part in lanes_over(len(flight.positions)):
                _remember(flight, part, improved[lanes_at(particle)])
                particle = _next_particle(particle, size)
            self.lags = False

    @inlined
    def _flight(self) -> Flight:
        positions, velocities, personal_bests = flat(self.trials), flat(self.velocities), flat(self.members)
        return Flight(
            positions, velocities, personal_bests, self.chi, self.c1, self.c2, self.lower, self.upper
        )

    @inlined
    def _move_padded(self, random: Random) -> None:
        """Eight particles at a time, variable by variable."""
        best, stride = self.best, (self.size + WIDTH - 1) & -WIDTH
        for part in lanes_over(self.size):
            particles = min(WIDTH, self.size - start_of(part))
            draws = random.uniforms(2 * particles * len(best))
            # Read after the draws, or the call that refills them would have to save these registers.
            flight = self._flight()
            for j in range(len(best)):
                r1, r2 = draws[lanes_at(2 * j * particles)], draws[lanes_at((2 * j + 1) * particles)]
                at = lanes_at(j * stride + start_of(part))
                _move(flight, at, flight.positions[at], flight.personal_bests[at], broadcast(best[j]), r1, r2)

    @compiled
    def _move_packed(self, random: Random) -> None:
        """Eight coordinates at a time, of one or two variables. It also does the work of `catch_up`."""
        flight, size, last = self._flight(), self.size, len(self.best) - 1
        best, improved, next_row, generator = self.best, self.improved, self.next_row, random.borrow()
        if not self.lags:
            for part in lanes_over(len(improved)):
                improved[part] = 0
        j = particle = 0  # of the part's first lane
        for part in lanes_over(len(flight.positions)):
            generator, r1, r2 = next_uniforms(generator)
            leader = _blend(next_row[lanes_at(particle)], best[min(j + 1, last)], best[j])
            x, personal_best = _remember(flight, part, improved[lanes_at(particle)])
            _move(flight, part, x, personal_best, leader, r1, r2)
            j += particle >= size - WIDTH
            particle = _next_particle(particle, size)
        random.give_back(generator)
        self.lags = False

    @inlined
    def _note_improvements(self, values: Floats) -> None:
        improved, fitness = self.improved, self.fitness
        for part in lanes_over(self.size):
            improved[part] = to_bits(where(values[part] > fitness[part], from_bits(_ALL_BITS), 0.0))
            fitness[part] = max(values[part], fitness[part])
        improved[lanes_at(self.size)], self.lags = improved[lanes_at(0)], True


class PsoSettings(OptimizerSettings):
    chi: Positive
    c1: NonNegative
    c2: NonNegative

    def blank(self, dimension: int, size: int, lower: float, upper: float) -> Swarm:
        packed = dimension >= _PACKED_FROM_DIMENSION and size > WIDTH
        matrix = np.zeros((dimension, size)).view(Packed) if packed else zeros(dimension, size)
        matrices = dict.fromkeys(("members", "trials", "velocities"), matrix)
        next_row = np.repeat([0, _ALL_BITS], [size, WIDTH]) if packed else zeros(0)
        masks = {"improved": zeros(*next_row.shape), "next_row": next_row}
        own = {"chi": self.chi, "c1": self.c1, "c2": self.c2, "packed": packed}
        return Swarm.blank(dimension, size, size, lower, upper, **own, **masks, **matrices)


SETTINGS = PsoSettings
