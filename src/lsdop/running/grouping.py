"""Finds a problem's groups at the start of a run, by a built-in method or by a user's function."""

from contextlib import suppress
from typing import Any

import numpy as np

from lsdop import own_code
from lsdop.decomposition import Decomposer, Decomposition
from lsdop.decomposition.methods import check_method, does_not_fit, is_built_in
from lsdop.engine.diagnosis import naming_the_line
from lsdop.errors import BudgetExhausted, InputError
from lsdop.inputs import as_groups
from lsdop.problems.problem import Problem
from lsdop.running.own_algorithm import seeded_globally
from lsdop.settings import FrameworkSettings


def check_grouping(framework: FrameworkSettings, dimension: int, frequency: int) -> None:
    """Refuse what is known not to work, before anything is evaluated."""
    check_method(framework.decomposition, framework.threshold, dimension, frequency)
    if not is_built_in(framework.decomposition):
        _own_function(framework.decomposition)


def find_groups(problem: Problem, framework: FrameworkSettings, seed: int) -> list[list[int]]:
    """Group the variables of a new problem. The evaluations count, and must fit in its first environment."""
    seed = own_code.seed_from(seed, problem.run)
    if is_built_in(framework.decomposition):
        return _by_method(problem, framework, seed)
    return _by_own_function(problem, framework.decomposition, seed)


def _by_method(problem: Problem, framework: FrameworkSettings, seed: int) -> list[list[int]]:
    """The evaluations are counted at the end, so that an error leaves the problem's count unchanged."""
    timeline, batches = problem.timeline, []
    decomposer = Decomposer.of(framework, problem.lower, problem.upper, seed=seed, guarded=False)

    def evaluate(rows: np.ndarray) -> np.ndarray:
        values, readings = timeline.measure(rows, ahead=decomposer.evaluations)
        batches.append((rows if timeline.witness else np.empty(0), values))
        return readings

    decomposer.finish(evaluate, problem.frequency)
    for rows, values in batches:
        timeline.count(rows, values)
    return decomposer.groups()


def _own_function(choice: Any) -> Any:
    function, name = own_code.load(choice, "framework.decomposition"), own_code.name_of(choice)
    try:
        own_code.signature_of(function).bind(None, **own_code.randomness(function, 0))
    except TypeError as error:
        raise InputError(
            f"The decomposition {name} should be a function that takes the problem, and may take `rng` or "
            f"`seed`, but: {error}."
        ) from None
    return function


def _by_own_function(problem: Problem, choice: Any, seed: int) -> list[list[int]]:
    function, name = _own_function(choice), own_code.name_of(choice)
    mend = "Rewrite that line in what numba supports, or remove the decorator to run plain Python."
    with naming_the_line(mend), seeded_globally(seed), suppress(BudgetExhausted):
        found = function(problem, **own_code.randomness(function, seed))
    # Values from two environments would give wrong groups.
    if problem.evaluations >= problem.frequency:
        raise does_not_fit(choice, f"{problem.evaluations:,} or more", problem.frequency)
    try:
        return as_groups(found.groups if isinstance(found, Decomposition) else found, problem.dimension)
    except InputError as error:
        raise InputError(f"The decomposition {name} returned {found!r:.60}. {error}") from None
