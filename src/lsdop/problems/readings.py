"""Turns a true value into the reading that an algorithm gets: first `monotone`, then `noise`.

Neither step keeps a state or knows the optimum. The noise of an evaluation depends on the seed, the run and
the evaluation's number, so it does not depend on how the evaluations are split into batches.
"""

import sys
from typing import Self

import numpy as np

from lsdop.engine.arrays import lanes_over, start_of
from lsdop.engine.elementary import log, sine_of_turns
from lsdop.engine.jit import compiled, entry, inlined
from lsdop.engine.lanes import (
    WIDTH,
    Lanes,
    Words,
    broadcast,
    count_from,
    from_bits,
    polynomial,
    sqrt,
    to_bits,
    where,
)
from lsdop.engine.structs import Floats, Struct, zeros

_TRANSFORMS = (None, "sqrt", "square", "log")
_IDENTITY, _SQRT, _SQUARE, _LOG = range(len(_TRANSFORMS))
_LARGEST = sys.float_info.max
_LARGEST_TO_SQUARE = 1e150
_SMALL_FOR_LOG = 0.25
_ATANH = tuple(1 / (2 * n + 1) for n in range(9, -1, -1))  # Taylor coefficients, highest power first
_THREEFRY_PARITY = 0x1BD11BDAA9FC1A22


class Readings(Struct):
    """Works on values to maximize. Each transform is odd, so it commutes with the `sign`."""

    is_exact: bool  # there is neither a transform nor noise
    sign: float  # of the values as users see them
    transform: int
    deviation: float
    key: int  # of the noise
    scratch: Floats

    @classmethod
    def of(cls, monotone: str | None, noise: float, sign: float, seed: int, run: int) -> Self:
        (key,) = np.random.SeedSequence(seed, spawn_key=(run,)).generate_state(1, np.uint64).view(np.int64)
        steps = {"transform": _TRANSFORMS.index(monotone), "deviation": noise, "key": key}
        return cls(is_exact=not (monotone or noise), sign=sign, scratch=zeros(WIDTH), **steps)

    @compiled
    def read(self, values: Floats, count: int, first: int) -> None:
        """Replace `count` true values by their readings. They are the evaluations from number `first` on."""
        for part in lanes_over(count):
            readings = _monotone(values[part], self.transform)
            if self.deviation:
                readings += self.deviation * _standard_normal(self.key, first + start_of(part))
            values[part] = min(max(readings, -_LARGEST), _LARGEST)

    @compiled
    def read_array(self, values: np.ndarray, first: int, sign: float) -> None:
        """Like `read`, for a NumPy array, and times a sign."""
        for start in range(0, len(values), WIDTH):
            count = min(WIDTH, len(values) - start)
            for lane in range(count):
                self.scratch[lane] = values[start + lane]
            self.read(self.scratch, count, first + start)
            for lane in range(count):
                values[start + lane] = sign * self.scratch[lane] + 0.0  # never -0.0

    @inlined
    def show(self, values: np.ndarray, first: int) -> None:
        """Replace true values by what a user's algorithm gets."""
        if self.sign < 0.0 or not self.is_exact:
            self.read_array(values, first, self.sign)


@entry
def read_in_place(readings: Readings, values: np.ndarray, first: int) -> None:
    readings.read_array(values, first, 1.0)


@inlined
def _monotone(values: Lanes, transform: int) -> Lanes:
    """sign(v) · g(|v|), which increases strictly over all real numbers."""
    if transform == _IDENTITY:
        return values
    sizes = min(abs(values), _LARGEST)
    if transform == _SQRT:
        sizes = sqrt(sizes)
    elif transform == _SQUARE:
        sizes = _square(sizes)
    else:
        sizes = _log_of_one_plus(sizes)
    return where(values < 0.0, -sizes, sizes)


@inlined
def _square(x: Lanes) -> Lanes:
    """x². Close to overflow it continues as a logarithm, so that large penalties keep their order."""
    held = min(x, _LARGEST_TO_SQUARE)
    return held * held * (1.0 + 2.0 * log(max(x / _LARGEST_TO_SQUARE, 1.0)))


@inlined
def _log_of_one_plus(x: Lanes) -> Lanes:
    """log(1 + x). For a small x the sum 1 + x would lose digits, so 2 atanh(x / (2 + x)) is used."""
    # In this form, rounding cannot reverse the order of two neighbouring numbers.
    ratio = 1.0 / (1.0 + 2.0 / x)
    return where(x < _SMALL_FOR_LOG, 2.0 * ratio * polynomial(ratio * ratio, _ATANH), log(1.0 + x))


@inlined
def _standard_normal(key: int, first: int) -> Lanes:
    """The noise of eight evaluations from number `first` on, by the Box–Muller transform."""
    for_radius, for_angle = threefry(key, to_bits(count_from(float(first))))
    return sqrt(-2.0 * log(_unit_interval(for_radius))) * sine_of_turns(_unit_interval(for_angle))


@inlined
def _unit_interval(words: Words) -> Lanes:
    """(k + ½) / 2⁵² for the upper 52 bits k, which is never 0 or 1."""
    return from_bits((words >> 12) | to_bits(1.0)) - (1.0 - 2.0**-53)


@inlined
def threefry(key: int, counter: Words) -> tuple[Words, Words]:
    """Threefry-2x64-20 (Salmon et al., 2011), with zero as the second word of the key and the counter."""
    k0, k1, k2 = key, 0, key ^ _THREEFRY_PARITY
    x0, x1 = counter + k0, to_bits(broadcast(0.0))
    for injection in range(1, 6):
        if injection & 1:
            x0, x1 = _four_rounds(x0, x1, (16, 42, 12, 31))
        else:
            x0, x1 = _four_rounds(x0, x1, (16, 32, 24, 21))
        k0, k1, k2 = k1, k2, k0
        x0, x1 = x0 + k0, x1 + k1 + injection
    return x0, x1


@inlined
def _four_rounds(x0: Words, x1: Words, rotations: tuple[int, int, int, int]) -> tuple[Words, Words]:
    for bits in rotations:
        x0 = x0 + x1
        x1 = ((x1 << bits) | (x1 >> (64 - bits))) ^ x0
    return x0, x1
