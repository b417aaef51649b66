"""The suite's six base functions. Each transforms its entries one by one, and then combines them.

The formulas avoid cancellation near the minimum, so a value of 1e-30 is as accurate as one of 1.
"""

import math
from typing import Self

from lsdop.engine.arrays import lanes_at, lanes_over, start_of
from lsdop.engine.elementary import TINY, exp, log, scalar_exp, sine_of_turns
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import WIDTH, broadcast, first_lane, polynomial, total, where
from lsdop.engine.structs import Floats, Struct, zeros
from lsdop.engine.vectors import in_use

NAMES = ("elliptic", "rastrigin", "ackley", "schwefel", "sphere", "rosenbrock")
ELLIPTIC, RASTRIGIN, ACKLEY, SCHWEFEL, SPHERE, ROSENBROCK = range(len(NAMES))

_LN10 = 2.302585092994046
_TURNS_PER_RADIAN = 1.0 / math.tau
# These keep the value finite at points far outside the box.
_GREATEST_LOGARITHM, _GREATEST_ENTRY = 300.0, 1e70
_GREATEST_PHASE = 2.0**50  # beyond it, `sine_of_turns` cannot split off the whole turns
# Taylor coefficients of (e^x − 1) / x, highest power first.
_EXPM1 = tuple(1 / math.factorial(n) for n in range(16, 0, -1))


class Entries(Struct):
    """The arrays in which a base function transforms a vector."""

    inputs: Floats
    skews: Floats  # of the asymmetry: 0.2·i/(n − 1)
    scales: Floats  # the elliptic function's coefficients, or Λ
    outputs: Floats
    ripples: Floats  # sin²(πz)

    @classmethod
    def blank(cls, count: int) -> Self:
        # Rosenbrock reads one entry ahead.
        return cls(**dict.fromkeys(cls._slots, zeros(count + WIDTH)))

    @compiled
    def set_coefficients(self, base: int, count: int) -> None:
        decades = 6.0 if base == ELLIPTIC else 0.5
        for i in range(count):
            self.skews[i] = 0.2 * i / (count - 1)
            self.scales[i] = scalar_exp(_LN10 * decades * i / (count - 1))

    @compiled
    def transform(self, base: int, count: int) -> None:
        """Compute the outputs of the first `count` inputs.

        Each step has its own loop, since a processor overlaps the iterations of short loops only.
        """
        inputs, outputs = self.inputs, self.outputs
        if base == SPHERE or base == ROSENBROCK:  # noqa: SIM109
            for part in lanes_over(count):
                outputs[part] = min(max(inputs[part], -_GREATEST_ENTRY), _GREATEST_ENTRY)
            return
        self._oscillate(count)
        if base != ELLIPTIC:
            self._skew(count)
        for part in lanes_over(count):
            size = exp(min(outputs[part], _GREATEST_LOGARITHM))
            outputs[part] = where(inputs[part] > TINY, size, where(inputs[part] < -TINY, -size, 0.0))
        if base == RASTRIGIN or base == ACKLEY:  # noqa: SIM109
            self._scale_and_ripple(count)

    @inlined
    def _oscillate(self, count: int) -> None:
        """T_osz. It leaves ln |z| in the outputs."""
        inputs, logs = self.inputs, self.outputs
        for part in lanes_over(count):
            logs[part] = log(max(abs(inputs[part]), TINY))
        for part in lanes_over(count):
            turns, positive = _TURNS_PER_RADIAN * logs[part], inputs[part] > 0.0
            first, second = where(positive, 10.0, 5.5), where(positive, 7.9, 3.1)
            logs[part] = logs[part] + 0.049 * (sine_of_turns(first * turns) + sine_of_turns(second * turns))

    @inlined
    def _skew(self, count: int) -> None:
        """T_asy, on ln |z|."""
        logs = self.outputs
        for part in lanes_over(count):
            exponent = 1.0 + self.skews[part] * exp(0.5 * logs[part])
            logs[part] = logs[part] * where(self.inputs[part] > 0.0, exponent, 1.0)

    @inlined
    def _scale_and_ripple(self, count: int) -> None:
        for part in lanes_over(count):
            z = self.outputs[part] = self.scales[part] * self.outputs[part]
            sine = sine_of_turns(min(0.5 * abs(z), _GREATEST_PHASE))
            self.ripples[part] = sine * sine

    @compiled
    def combine(self, base: int, count: int) -> float:
        """The function's value, from the outputs. Note that 1 − cos 2πz = 2 sin²(πz)."""
        if base == ELLIPTIC:
            return _elliptic(self.outputs, self.scales, count)
        if base == SCHWEFEL:
            return _schwefel(self.outputs, count)
        if base == ROSENBROCK:
            return _rosenbrock(self.outputs, count)
        squares = ripples = broadcast(0.0)
        for part in lanes_over(count):
            squares += self.outputs[part] * self.outputs[part]
            ripples += self.ripples[part]
        if base == ACKLEY:
            return _ackley(total(squares) / count, total(ripples) / count)
        return total(squares) + 20.0 * total(ripples)  # the sphere has no ripples


@inlined
def _elliptic(z: Floats, coefficients: Floats, count: int) -> float:
    sums = broadcast(0.0)
    for part in lanes_over(count):
        sums += coefficients[part] * z[part] * z[part]
    return total(sums)


@inlined
def _schwefel(z: Floats, count: int) -> float:
    prefix = value = 0.0
    for i in range(count):
        prefix += z[i]
        value += prefix * prefix
    return value


@inlined
def _rosenbrock(offsets: Floats, count: int) -> float:
    """In terms of z − 1, the offsets from the minimum."""
    sums = broadcast(0.0)
    for part in lanes_over(count - 1):
        offset = offsets[part]
        valley = offset * (2.0 + offset) - offsets[lanes_at(start_of(part) + 1)]
        sums += where(in_use(part, count - 1), 100.0 * valley * valley + offset * offset, 0.0)
    return total(sums)


@inlined
def _ackley(mean_square: float, mean_ripple: float) -> float:
    return -20.0 * _expm1(-0.2 * math.sqrt(mean_square)) - math.e * _expm1(-2.0 * mean_ripple)


@compiled
def _expm1(x: float) -> float:
    """e^x − 1 for x ≤ 0."""
    return x * first_lane(polynomial(broadcast(x), _EXPM1)) if x > -0.5 else scalar_exp(x) - 1.0
