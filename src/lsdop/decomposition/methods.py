"""The table of grouping methods. A new method needs a generator function (see `blackbox`) and a row here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lsdop import limits
from lsdop.decomposition import dg2, erdg, irrg, rdg3
from lsdop.decomposition.blackbox import BlackBox, Grouping, Probing
from lsdop.errors import InputError, unknown_choice


class Method(NamedTuple):
    find: Callable[[BlackBox], Probing[Grouping]]
    cost: Callable[[int], int] | None = None  # its evaluations, if the dimension alone decides them
    most_variables: int = limits.MAX_DIMENSION
    substitute: str | None = None  # the method that takes over under noise, or where the edge is undefined


METHODS = {
    "dg2": Method(dg2.dg2, dg2.evaluations_needed, limits.MAX_DG2_DIMENSION, substitute="erdg"),
    "erdg": Method(erdg.erdg),
    "rdg3": Method(rdg3.rdg3),
    "irrg": Method(irrg.irrg),
}


def is_built_in(choice: Any) -> bool:
    return isinstance(choice, str) and choice in METHODS


def checked_choice(choice: Any, key: str = "framework.decomposition") -> Any:
    """The name of a method, a user's function, or that function's dotted name."""
    if callable(choice) or (isinstance(choice, str) and {".", ":"} & set(choice)):
        return choice
    if (name := str(choice).lower()) not in METHODS:
        error = unknown_choice(key, choice, METHODS)
        raise InputError(f"{error} You may also name a function of your own, as module.function.")
    return name


def check_method(choice: Any, threshold: str, dimension: int, available: int | None = None) -> None:
    """Refuse a method that is known not to work here, or not to finish within `available` evaluations."""
    if choice != "dg2" and threshold != "rdg2":
        raise InputError(f'The threshold {threshold!r} is only for DG2: with other methods, use "rdg2".')
    if not is_built_in(choice):
        return
    method = METHODS[choice]
    if dimension > method.most_variables:
        raise InputError(
            f"{choice.upper()} on {dimension:,} variables exceeds its limit of {method.most_variables:,}: "
            'use the method "erdg", known groups, or a framework without decomposition.'
        )
    if available is not None and method.cost and method.cost(dimension) > available:
        raise does_not_fit(choice, f"{method.cost(dimension):,}", available)


def does_not_fit(choice: Any, needed: str, available: int) -> InputError:
    cheaper = "" if choice == "erdg" else 'the method "erdg" or '
    return InputError(
        f"The decomposition needs {needed} evaluations, but the environment has {available:,}: raise the "
        f"frequency (dynamics.frequency or dynamics.evaluations_per_dimension), or use {cheaper}framework t."
    )
