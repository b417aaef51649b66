"""Random numbers from eight xoshiro256+ generators side by side (Blackman and Vigna, 2021)."""

from collections.abc import Sequence
from enum import IntEnum
from typing import Self, TypeAlias

import numpy as np

from lsdop.engine.arrays import lanes_at, padded, window
from lsdop.engine.elementary import log, sine_of_turns
from lsdop.engine.jit import compiled, entry, inlined
from lsdop.engine.lanes import WIDTH, Lanes, Words, from_bits, split_words, sqrt, to_bits
from lsdop.engine.structs import Floats, Ints, Struct, zeros

Generator: TypeAlias = tuple[Words, Words, Words, Words]

# The least number of values that a refill makes. It is small enough for the fastest cache.
_REFILL = 512
_PER_STEP = 2 * WIDTH
_TWO_TO_20 = 2.0**20
_HALF_A_STEP = 2.0**-33


class Stream(IntEnum):
    """What a generator is used for. With the same seed, each purpose gets different numbers."""

    LANDSCAPE = 0
    SOLVER = 1
    BEACONS = 2


class Buffer(Struct):
    """Numbers that are drawn already. Those from `used` up to `filled` are still to be handed out."""

    used: int
    filled: int
    numbers: Floats

    @inlined
    def lacks(self, count: int) -> bool:
        return self.used + count > self.filled

    @inlined
    def take(self, count: int) -> Floats:
        self.used += count
        # The view is longer, so that eight lanes can be read starting at the last number.
        return window(self.numbers, self.used - count, count + WIDTH - 1)

    @inlined
    def start_over(self, count: int) -> None:
        """Drop what is left, and mark enough for `count` as filled."""
        wanted = count if 4 * count > _REFILL else _REFILL
        self.used, self.filled = 0, (wanted + _PER_STEP - 1) & -_PER_STEP
        if self.filled + WIDTH > len(self.numbers):
            raise ValueError("more random numbers were asked for at once than the generator has room for")


@inlined
def _rotate(words: Words, bits: int) -> Words:
    return (words << bits) | (words >> (64 - bits))


@inlined
def _unit_interval(words: Words) -> Lanes:
    """(k + ½) / 2³², which is never 0 or 1, from the bits of 2²⁰ with k in their lower half."""
    return from_bits(words) - (_TWO_TO_20 - _HALF_A_STEP)


@inlined
def next_uniforms(generator: Generator) -> tuple[Generator, Lanes, Lanes]:
    """The generator after one step, and sixteen uniform numbers."""
    s0, s1, s2, s3 = generator
    upper, lower = split_words(s0 + s3, to_bits(_TWO_TO_20))
    following = s3 ^ s1 ^ s0, s1 ^ s2 ^ s0, (s1 << 17) ^ s2 ^ s0, _rotate(s3 ^ s1, 45)
    return following, _unit_interval(upper), _unit_interval(lower)


class Random(Struct):
    """A stream of random numbers. What a call returns is valid until the next call of its kind."""

    state: Ints
    uniform_buffer: Buffer
    normal_buffer: Buffer

    @classmethod
    def seeded(cls, stream: Stream, seed: int, run: int, most_at_once: int, key: Sequence[int] = ()) -> Self:
        sequence = np.random.SeedSequence(seed, spawn_key=(int(stream), run, *key))
        state = sequence.generate_state(4 * WIDTH, np.uint64).view(np.int64)
        buffer = Buffer(numbers=zeros(padded(max(most_at_once, _REFILL)) + _PER_STEP + WIDTH))
        return cls(state=state, uniform_buffer=buffer, normal_buffer=buffer)

    @inlined
    def uniforms(self, count: int) -> Floats:
        """`count` numbers uniform in (0, 1)."""
        buffer = self.uniform_buffer
        if buffer.lacks(count):
            self._fill_uniform(buffer, count)
        return buffer.take(count)

    @inlined
    def normals(self, count: int) -> Floats:
        """`count` standard normal numbers."""
        buffer = self.normal_buffer
        if buffer.lacks(count):
            self._fill_normal(buffer, count)
        return buffer.take(count)

    @inlined
    def between(self, least: float, greatest: float) -> float:
        return least + (greatest - least) * self.uniforms(1)[0]

    @inlined
    def borrow(self) -> Generator:
        """The generator itself, for a long loop that calls `next_uniforms` and then `give_back`."""
        s = self.state
        return s[lanes_at(0)], s[lanes_at(WIDTH)], s[lanes_at(2 * WIDTH)], s[lanes_at(3 * WIDTH)]

    @inlined
    def give_back(self, generator: Generator) -> None:
        s = self.state
        s[lanes_at(0)], s[lanes_at(WIDTH)], s[lanes_at(2 * WIDTH)], s[lanes_at(3 * WIDTH)] = generator

    @compiled
    def _fill_uniform(self, buffer: Buffer, count: int) -> None:
        buffer.start_over(count)
        generator, numbers = self.borrow(), buffer.numbers
        for start in range(0, buffer.filled, _PER_STEP):
            generator, numbers[lanes_at(start)], numbers[lanes_at(start + WIDTH)] = next_uniforms(generator)
        self.give_back(generator)

    @compiled
    def _fill_normal(self, buffer: Buffer, count: int) -> None:
        """The Box–Muller transform, which needs no branch."""
        self._fill_uniform(buffer, count)
        numbers = buffer.numbers
        for start in range(0, buffer.filled, _PER_STEP):
            first, second = lanes_at(start), lanes_at(start + WIDTH)
            radius, turns = sqrt(-2.0 * log(numbers[first])), numbers[second]
            numbers[first] = radius * sine_of_turns(turns)
            numbers[second] = radius * sine_of_turns(turns + 0.25)


class _Draws(Struct):
    numbers: Floats


@entry
def _draw(random: Random, draws: _Draws) -> None:
    for index in range(len(draws.numbers)):
        draws.numbers[index] = random.uniforms(1)[0]


def draw_uniforms(random: Random, count: int) -> np.ndarray:
    """Uniform numbers for Python code. NumPy's own streams may change between its releases."""
    draws = _Draws(numbers=zeros(count))
    _draw(random, draws)
    return draws.numbers
