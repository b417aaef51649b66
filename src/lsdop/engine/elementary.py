"""exp, log and sin from +, × and ÷ alone: the C library's versions differ between CPUs in the last bit."""

import math

from lsdop.engine.jit import inlined
from lsdop.engine.lanes import Lanes, broadcast, first_lane, from_bits, polynomial, to_bits, where

LN2 = 0.6931471805599453
# ln 2 in two parts, the first so short that its product with an exponent is exact.
_LN2_HIGH, _LN2_LOW = 0.693145751953125, 1.4286068203094173e-06
_SQRT2 = math.sqrt(2.0)
_MANTISSA_BITS = 52
_MANTISSA = 2**_MANTISSA_BITS - 1
_EXPONENT_BIAS = 1023
# Adding this pushes the fraction out of a float, and leaves the integer in its lowest bits.
_INTEGER_SHIFT = 1.5 * 2.0**_MANTISSA_BITS
TINY = 1e-300  # stands for zero in a logarithm
# A float's bits, read as an integer, interpolate its log₂ linearly between powers of two. That is too low by
# at most 0.0861.
_CHORD_GAP = 0.09
_HEAD_BITS = 64 - _MANTISSA_BITS  # the sign and the exponent
_HEAD_SCALE = 2.0**_HEAD_BITS

# Taylor coefficients, highest power first.
_EXP = tuple(1 / math.factorial(n) for n in range(13, -1, -1))
_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in range(10, -1, -1))
_ATANH = tuple(1 / (2 * n + 1) for n in range(10, -1, -1))


@inlined
def _nearest_integer(x: Lanes) -> Lanes:
    return (x + _INTEGER_SHIFT) - _INTEGER_SHIFT


@inlined
def exp(x: Lanes) -> Lanes:
    """e^x, with x clipped to ±700."""
    x = min(max(x, -700.0), 700.0)
    doublings = _nearest_integer(x * (1.0 / LN2))
    rest = (x - doublings * _LN2_HIGH) - doublings * _LN2_LOW
    scale = from_bits((to_bits(doublings + _INTEGER_SHIFT) + _EXPONENT_BIAS) << _MANTISSA_BITS)
    return scale * polynomial(rest, _EXP)


@inlined
def log(x: Lanes) -> Lanes:
    """ln x for a positive, normal x."""
    bits = to_bits(x)
    biased = from_bits((bits >> _MANTISSA_BITS) | to_bits(_INTEGER_SHIFT)) - _INTEGER_SHIFT
    mantissa = from_bits((bits & _MANTISSA) | to_bits(1.0))
    large = mantissa > _SQRT2
    mantissa = where(large, 0.5 * mantissa, mantissa)
    doublings = where(large, biased + 1.0, biased) - _EXPONENT_BIAS
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    return doublings * LN2 + 2.0 * ratio * polynomial(ratio * ratio, _ATANH)


@inlined
def sine_of_turns(turns: Lanes) -> Lanes:
    """sin(2π · turns)."""
    turns = turns - _nearest_integer(turns)
    angle = math.tau * max(min(turns, 0.5 - turns), -0.5 - turns)
    return angle * polynomial(angle * angle, _SINE)


@inlined
def sine(angle: Lanes) -> Lanes:
    return sine_of_turns(angle * (1.0 / math.tau))


@inlined
def power(x: Lanes, exponent: Lanes) -> Lanes:
    """For x ≥ 0 and a positive exponent."""
    return where(x > TINY, exp(exponent * log(max(x, TINY))), 0.0)


@inlined
def power_from_below(x: Lanes, exponent: Lanes) -> Lanes:
    """A cheap lower bound on `power`.

    Within 2^±1000, it is low by a factor of at most 1.07^(exponent + 1).
    """
    biased = (from_bits((to_bits(x) >> _HEAD_BITS) | to_bits(1.0)) - 1.0) * _HEAD_SCALE
    doublings = exponent * (biased - _EXPONENT_BIAS)
    biased = min(doublings, 1000.0) + (_EXPONENT_BIAS - _CHORD_GAP)
    bound = from_bits(to_bits(1.0 + biased / _HEAD_SCALE) << _HEAD_BITS)
    return where((x > TINY) & (doublings > -1000.0), bound, 0.0)


@inlined
def scalar_exp(x: float) -> float:
    return first_lane(exp(broadcast(x)))


@inlined
def scalar_log(x: float) -> float:
    return first_lane(log(broadcast(x)))
