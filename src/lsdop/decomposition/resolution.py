"""How finely an objective's values can be told apart: noise, and rounding coarser than a double's."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

_UNIT_ROUNDOFF = 2.0**-53
# An effect must be this many times the round-off for its interactions to be visible.
CLEAR_EFFECT = 256
# Values are cut off here, so that their sums stay finite.
HUGE = 1e300
# Single precision, or six printed digits, can cause a false Λ up to this share of |f1| + |f2| + |f3| + |f4|.
FAINT = 1e-5
READINGS_OF_NOISE = 5
RANGES_PER_NOISE = 3  # five readings span about 2.3 standard deviations
DEVIATIONS_PER_NOISE = 6  # two readings of one point seldom differ by more

# Steps along the line that measures rounding, as shares of the box. The first is so short that a smooth
# function's higher differences vanish. The longer ones are used if the rounded value hardly changes.
LINE_STEPS = (1e-6, 3e-5, 1e-3)
LINE_POINTS, _ORDERS = 24, (4, 8)
_FADED, _MEDIAN_DEVIATE, _SINGLE_DEVIATION = 0.15, 0.6745, 2.0**-25
_DEVIATIONS_PER_BOUND = 32  # Λ has twice a value's deviation, which a short line estimates only roughly
_LEAST_DEVIATION = 1e-12  # a smaller relative deviation is the round-off of double precision


class Tolerance(NamedTuple):
    """A bound on what noise or rounding adds to Λ."""

    absolute: float
    relative: float

    def at(self, scale: float) -> float:
        return max(self.absolute, self.relative * scale)


EXACT = Tolerance(0.0, 0.0)


def gamma(operations: float) -> float:
    """The bound on the relative round-off of this many floating-point operations."""
    return operations * _UNIT_ROUNDOFF / (1 - operations * _UNIT_ROUNDOFF)


def fixed_uniforms(key: int, count: int) -> np.ndarray:
    """Fixed numbers in (0, 1). NumPy keeps a SeedSequence's words the same in all releases."""
    return (np.random.SeedSequence(key).generate_state(count) + 0.5) / 2**32


def noise_in(rounds: ArrayLike) -> float:
    """Estimate how much two readings of one point may differ. Each row holds one round of readings."""
    defined = [column[np.abs(column) < HUGE] for column in np.transpose(rounds)]
    return RANGES_PER_NOISE * max((float(np.ptp(column)) for column in defined if column.size), default=0.0)


def line_in(lower: np.ndarray, upper: np.ndarray, step: float) -> np.ndarray:
    """Evenly spaced points, close together, somewhere inside a box."""
    start, direction = fixed_uniforms(1, 2 * len(lower)).reshape(2, -1)
    steps = step * np.arange(LINE_POINTS)[:, None]
    return lower + (upper - lower) * (0.1 + 0.8 * start + steps * (0.5 + direction))


def fit_single_precision(values: np.ndarray) -> bool:
    return bool(np.abs(values).max() < 1e38 and (values.astype("f4") == values).all())


def rounding_along_line(values: Sequence[float], seen: np.ndarray) -> Tolerance:
    """Estimate the objective's own rounding from a table of differences. `seen` holds all its values so far.

    Rounding gives the same deviation at every order of the table, while that of a smooth function vanishes.
    """
    largest = float(np.abs(seen).max())
    are_counts = largest < 2**24 and not (seen % 1).any()  # single precision holds those exactly
    single = fit_single_precision(seen) and not are_counts
    size = max(map(abs, values))
    if not size:
        return EXACT
    relative = np.array(values) / size
    # The median ignores the few differences at a kink, but it would also ignore the steps of a staircase.
    typical = np.mean if len(set(values)) < len(values) else np.median
    low, high = (
        float(typical(np.abs(np.diff(relative, k)))) / _MEDIAN_DEVIATE / math.sqrt(math.comb(2 * k, k))
        for k in _ORDERS
    )
    deviation = max(
        low if high > max(_FADED * low, _LEAST_DEVIATION) else 0.0, _SINGLE_DEVIATION if single else 0.0
    )
    bound = _DEVIATIONS_PER_BOUND * deviation
    return Tolerance(min(bound * size, 4 * FAINT * largest), min(bound / 4, FAINT))
