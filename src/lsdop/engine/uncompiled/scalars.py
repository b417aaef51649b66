"""Where Python's arithmetic on single numbers differs from the machine's."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

_MOST_SQUARINGS = 0x10000  # numba calls the C library for greater exponents


def _without_exceptions(exact: Callable[..., Any], ieee: np.ufunc) -> Callable[..., Any]:
    """Python raises where the machine gives NaN or an infinity."""

    def twin(*numbers: Any) -> Any:
        try:
            return exact(*numbers)
        except (ArithmeticError, ValueError):
            with np.errstate(all="ignore"):
                return ieee(*numbers).item()

    return twin


divide = _without_exceptions(lambda a, b: float(a) / float(b), np.divide)
square_root = _without_exceptions(math.sqrt, np.sqrt)
_floor_divide = _without_exceptions(lambda a, b: a // b, np.floor_divide)
_remainder = _without_exceptions(lambda a, b: a % b, np.remainder)
_real_power = _without_exceptions(math.pow, np.float_power)


def _power(base: Any, exponent: Any) -> Any:
    """An integer power is a chain of products, which rounds differently from the C library's `pow`."""
    if not isinstance(exponent, int) or abs(exponent) > _MOST_SQUARINGS:
        return _real_power(base, exponent)
    result = base**0
    for bit in reversed(f"{abs(exponent):b}"):
        result, base = result * base if bit == "1" else result, base * base
    return result if exponent >= 0 else type(result)(1 / result)


class Operand:
    """Wraps the right side of `/`, `//`, `%` or `**`, and so takes the operation over."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def __rtruediv__(self, left: Any) -> Any:
        are_numbers = isinstance(left, int | float) and isinstance(self.value, int | float)
        return divide(left, self.value) if are_numbers else left / self.value

    def __rfloordiv__(self, left: Any) -> Any:
        return _floor_divide(left, self.value)

    def __rmod__(self, left: Any) -> Any:
        return _remainder(left, self.value)

    def __rpow__(self, left: Any) -> Any:
        return _power(left, self.value)


def invert(x: Any) -> Any:
    return not x if isinstance(x, bool) else ~x


def signed(x: Any) -> int:
    """As an int64 holds it."""
    return (int(x) + 2**63) % 2**64 - 2**63


TWINS: dict[Any, Any] = {
    math.sqrt: square_root,
    math.exp: _without_exceptions(math.exp, np.exp),
    math.log: _without_exceptions(math.log, np.log),
    math.pow: _real_power,
    trailing_zeros: lambda x: (x & -x).bit_length() - 1 if x else 64,
}
