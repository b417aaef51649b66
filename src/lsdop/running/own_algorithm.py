"""A user's function or class as an algorithm, plain or under `numba.njit`."""

import inspect
import random
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numba import _helperlib

from lsdop import own_code
from lsdop.engine.diagnosis import naming_the_line
from lsdop.errors import BudgetExhausted, InputError
from lsdop.problems.overtime import GOLDEN_RATIO, Overtime
from lsdop.problems.problem import Problem

_global_random_state = threading.RLock()
_SPOT_CHECKS = 32


class OwnAlgorithm:
    """Calls `function(problem, **arguments)`, `Class(**arguments)(problem)` or that object's `run`."""

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.target, self.name = own_code.load(config["_target_"]), own_code.name_of(config["_target_"])
        if not callable(self.target):
            raise InputError(
                f"_target_ {self.name!r} is not a function or class: name one, as module.function."
            )
        self.arguments, self.is_class = own_code.arguments_in(config), inspect.isclass(self.target)
        first = next(iter(own_code.signature_of(self.target).parameters), None)
        self.takes_problem = not self.is_class or first == "problem"
        own_code.check_call(self.target, self.name, self.arguments, leading=self.takes_problem)
        if self.is_class and not {"run", "__call__"} & set(dir(self.target)):
            raise InputError(f"The class {self.name} needs a method `run(self, problem)` or `__call__`.")

    def solve(self, problem: Problem, seed: int) -> None:
        seed = own_code.seed_from(seed, problem.run)
        mend = "Rewrite that line in what numba supports, or remove the decorator to run plain Python."
        with _supervised(problem), naming_the_line(mend), seeded_globally(seed), suppress(BudgetExhausted):
            self._call(problem, seed)

    def _call(self, problem: Problem, seed: int) -> None:
        arguments = own_code.randomness(self.target, seed) | own_code.built(self.arguments)
        algorithm = self.target(*[problem] * self.takes_problem, **arguments)
        if self.is_class:
            method = algorithm.run if hasattr(algorithm, "run") else algorithm
            offered = own_code.randomness(method, seed)
            method(
                *[problem] * (not self.takes_problem), **{k: offered[k] for k in offered.keys() - arguments}
            )


@contextmanager
def _supervised(problem: Problem) -> Iterator[None]:
    """Let the algorithm finish its last iteration, and afterwards warn of likely mistakes."""
    timeline, budget, outside = problem.timeline, problem.frequency * problem.environments, []
    # Multiples of the golden ratio spread the checks so that they cannot line up with any batch size.
    numbers = {int(budget * (step * GOLDEN_RATIO % 1)) for step in range(_SPOT_CHECKS)}
    timeline.inspect(numbers, lambda x: outside.append(((x < problem.lower) | (x > problem.upper)).any()))
    timeline.overtime = overtime = Overtime(budget)
    try:
        yield
    finally:
        timeline.overtime = None
    if 2 * sum(outside) > len(outside):
        _hint(
            "Your algorithm evaluated mostly outside the box. Such points count, but the optimum lies "
            "inside: draw and clip your points with `problem.lower` and `problem.upper`."
        )
    if overtime.is_cut_short:
        _hint(
            "Your algorithm went on evaluating long after the budget was spent, and was stopped. The result "
            "is complete, but code after your loop did not run: test `problem.finished` in inner loops too."
        )
    is_noisy = problem.benchmark.noise or getattr(timeline.landscape, "gives_true_values", False)
    if is_noisy and not timeline.has_deployed:
        _hint(
            "Your algorithm never called `problem.deploy` on a noisy benchmark. So `error` is that of the "
            "truly best point that it evaluated, which it could not know. To compare fairly, deploy one."
        )


def _hint(message: str) -> None:
    warnings.warn(message, stacklevel=6)  # the line that calls `run`


@contextmanager
def seeded_globally(seed: int) -> Iterator[None]:
    """Seed `random` and `np.random`, so that runs that use them are repeatable, also in Dask's threads."""
    with _global_random_state:
        python_state, numpy_state = random.getstate(), np.random.get_state()  # noqa: NPY002
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002
        # numba has its own generators for these two modules.
        *words, place = random.getstate()[1]
        _helperlib.rnd_set_state(_helperlib.rnd_get_py_state_ptr(), (place, words))
        _helperlib.rnd_seed(_helperlib.rnd_get_np_state_ptr(), seed)
        try:
            yield
        finally:
            random.setstate(python_state)
            np.random.set_state(numpy_state)  # noqa: NPY002
