"""Checks of the arrays that users pass to the Python interface."""

import math
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsdop import limits
from lsdop.errors import InputError

# Beyond this, a squared distance overflows.
LARGEST_COORDINATE = 1e150


def as_numbers(given: ArrayLike, what: str) -> np.ndarray:
    try:
        numbers = np.asarray(given)
        if numbers.dtype.kind == "O" and not any(each is None for each in numbers.flat):
            numbers = numbers.astype(float)
    except (TypeError, ValueError, OverflowError):
        numbers = np.empty(0, object)
    if numbers.dtype.kind not in "biuf":
        raise InputError(f"{what} should be real numbers, in rows of equal length; got {given!r:.80}.")
    return numbers.astype(float, copy=False)


def as_points(x: ArrayLike, dimension: int) -> np.ndarray:
    """Check one point, or a batch with one point per row."""
    points = as_numbers(x, "A point")
    if points.ndim not in (1, 2) or points.shape[-1] != dimension:
        raise InputError(
            f"A point should have length {dimension}, the problem's dimension, and a batch the shape "
            f"(rows, {dimension}); got shape {points.shape}."
        )
    return _usable(points, "x")


def as_group_batch(
    rows: ArrayLike, variables: ArrayLike, context: ArrayLike, dimension: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Check the arguments of `evaluate_group`. The context vector is returned as a contiguous array."""
    group = _as_group(variables, dimension)
    given, vector = as_numbers(rows, "`rows`"), as_numbers(context, "`context`")
    if given.ndim not in (1, 2) or given.shape[-1] != len(group):
        raise InputError(
            f"`rows` should have a column for each of the {len(group)} `variables`, and so the shape "
            f"(rows, {len(group)}); got shape {given.shape}."
        )
    if vector.shape != (dimension,):
        raise InputError(
            f"`context` should be a complete solution of length {dimension}, the problem's dimension; "
            f"got shape {vector.shape}."
        )
    return _usable(given, "rows"), group, np.ascontiguousarray(_usable(vector, "context"))


def _as_group(variables: Any, dimension: int) -> np.ndarray:
    mend = f"list one or more whole numbers from 0 to {dimension - 1} in the order of the columns, each once"
    try:
        group = np.asarray(variables)
    except ValueError:
        group = np.empty(0)
    if group.dtype.kind not in "iu" or group.ndim != 1 or not group.size:
        raise InputError(f"`variables` is {variables!r:.80}: {mend}.")
    if (outside := group[(group < 0) | (group >= dimension)]).size:
        raise InputError(f"`variables` names the variable {outside[0]}: {mend}.")
    if len(set(listed := group.tolist())) < len(listed):
        ((variable, count),) = Counter(listed).most_common(1)
        raise InputError(f"Variable {variable} is named {count} times in `variables`: {mend}.")
    return group.astype(np.int64, copy=False)


def _usable(points: np.ndarray, name: str) -> np.ndarray:
    usable = np.abs(points) <= LARGEST_COORDINATE
    if not usable.all():
        place = tuple(np.argwhere(~usable)[0].tolist())
        raise InputError(
            f"{name}{list(place)} is {points[place]}: every coordinate should be finite, not NaN or "
            f"infinite, and within ±{LARGEST_COORDINATE:g}."
        )
    return points


def as_readings(given: Any, count: int) -> np.ndarray:
    """Check the objective's values for `count` points.

    NaN and infinities are allowed, and None becomes NaN.
    """
    values = as_numbers(_without_none(given), "The objective's values")
    if values.size != count or values.squeeze().ndim > 1:
        raise InputError(
            f"Expected one objective value for each of {count} point(s); got shape {values.shape}."
        )
    return values.reshape(count)


def _without_none(given: Any) -> Any:
    if isinstance(given, np.ndarray) and given.dtype.kind == "O":
        given = given.tolist()
    if isinstance(given, list | tuple):
        return [math.nan if each is None else each for each in given]
    return math.nan if given is None else given


def undefined_value(
    value: float, mend: str = 'pass undefined="worst" to rank such points last'
) -> InputError:
    return InputError(
        f"The objective gave {'nan or None' if math.isnan(value) else value}: values should be finite real "
        f"numbers, not NaN or infinite. Where it is undefined, {mend}."
    )


def as_values(given: ArrayLike, count: int) -> np.ndarray:
    """Check the objective's values for `count` points. They must be finite."""
    values = as_readings(given, count)
    if not np.isfinite(values).all():
        raise undefined_value(values[~np.isfinite(values)][0], "return a large finite penalty")
    return values


def as_value(given: ArrayLike) -> float:
    """Check the objective's value for one point. It must be finite."""
    return given if isinstance(given, float) and math.isfinite(given) else float(as_values(given, 1)[0])


def as_box(lower: ArrayLike, upper: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Per-variable bounds. One of the two may be a single number. Equal bounds fix a variable."""
    low, high = as_numbers(lower, "`lower`"), as_numbers(upper, "`upper`")
    if {low.ndim, high.ndim} not in ({1}, {0, 1}) or (low.ndim == high.ndim and low.size != high.size):
        raise InputError(
            f"`lower` and `upper` should each hold a bound per variable; "
            f"got shapes {low.shape} and {high.shape}."
        )
    low, high = np.broadcast_arrays(low, high)
    if not 1 <= low.size <= limits.MAX_DIMENSION:
        raise InputError(
            f"The box has {low.size:,} variables: give 1 up to the limit of {limits.MAX_DIMENSION:,}."
        )
    with np.errstate(all="ignore"):
        faulty = np.flatnonzero(~((low <= high) & np.isfinite(high - low)))
    if faulty.size:
        raise InputError(
            f"Variable {faulty[0]} has the bounds [{low[faulty[0]]}, {high[faulty[0]]}]: "
            "give finite bounds with lower < upper, or equal ones to fix it."
        )
    return low.copy(), high.copy()


def as_start(x0: ArrayLike, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    point = as_numbers(x0, "`x0`")
    if point.size != len(lower) or point.squeeze().ndim > 1:
        raise InputError(f"`x0` should be one point of {len(lower)} variables; got shape {point.shape}.")
    point = point.flatten()
    if (faulty := np.flatnonzero(~((lower <= point) & (point <= upper)))).size:
        j = faulty[0]
        raise InputError(f"x0[{j}] is {point[j]}: it should lie within its bounds [{lower[j]}, {upper[j]}].")
    return point


def free_variables(lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """The variables that are not fixed.

    If all are fixed, return the first, so that a search can still run.
    """
    free = np.flatnonzero(lower < upper)
    return free if free.size else np.zeros(1, dtype=free.dtype)


def as_groups(groups: Iterable[Iterable[int]], dimension: int) -> list[list[int]]:
    """Check that the groups hold every variable exactly once."""
    try:
        listed = [list(group) for group in groups]
    except TypeError:
        raise InputError("`groups` should be lists of variables, as in [[0, 1], [2]].") from None
    variables = [variable for group in listed for variable in group]
    mend = f"put each variable from 0 to {dimension - 1} in exactly one group"
    for variable in variables:
        if not isinstance(variable, int | np.integer) or not 0 <= variable < dimension:
            raise InputError(f"`groups` names the variable {variable!r}: {mend}.")
    counts = Counter(variables)
    for variable in range(dimension):
        if counts[variable] != 1:
            raise InputError(f"Variable {variable} is named {counts[variable]} times in `groups`: {mend}.")
    return [[int(variable) for variable in group] for group in listed if group]
