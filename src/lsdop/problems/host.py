"""How compiled code sees a `Problem`: a handle of numbers and addresses, and a Python object to call."""

import time
from typing import Any

import numpy as np

from lsdop.engine.structs import Struct
from lsdop.problems.partial import linked_score_group

# Compiled code calls Python about this often, so that Ctrl-C works and other threads can run.
_SECONDS_PER_VISIT = 0.02
_MOST_TICKS = 16_384
_CONSTANTS = ("dimension", "frequency", "environments", "maximize")


class Handle(Struct):
    """All that compiled code holds of a problem."""

    dimension: int
    frequency: int
    environments: int
    maximize: bool
    ticks: int  # uses left until the next call to Python
    # Addresses: of arrays, of a `Host`, and of `score` and `score_group` with their Structs, if they apply.
    lower: int
    upper: int
    one_value: int
    host: int
    score: int
    clock: int
    composite: int
    evaluator: int
    score_group: int
    group_evaluator: int


class Host:
    """The Python side, which keeps alive what the handle points to."""

    def __init__(self, problem: Any) -> None:
        self.problem, timeline, landscape = problem, problem.timeline, problem.timeline.landscape
        self.arrays = {"lower": problem.lower, "upper": problem.upper, "one_value": np.empty(1)}
        fields = {name: getattr(problem, name) for name in _CONSTANTS}
        fields |= {name: array.ctypes.data for name, array in self.arrays.items()}
        if landscape.is_compiled:
            fields |= {"composite": landscape.composite.address, "evaluator": landscape.evaluator.address}
            fields["score"] = timeline.linked_score().address
        self.handle = Handle(host=id(self), clock=timeline.clock.address, **fields)
        self.address, self.ticks, self.last_visit = self.handle.address, 1, 0.0

    def evaluate(self, x: np.ndarray, values: np.ndarray) -> None:
        values[:] = self.problem(x)

    def evaluate_group(self, values: np.ndarray, *arguments: np.ndarray) -> None:
        """The first call sets up the fast path.

        An algorithm that never evaluates groups need not compile it.
        """
        problem, handle = self.problem, self.handle
        values[:] = problem.evaluate_group(*arguments)
        if handle.score and not handle.score_group:
            state = problem.timeline.clock, problem.timeline.landscape.composite, problem._group_evaluator
            handle.group_evaluator, handle.score_group = state[-1].address, linked_score_group(*state).address

    def deploy(self, x: np.ndarray) -> None:
        self.problem.deploy(x)

    def log(self, name: str, value: float) -> None:
        self.problem.log(name, value)

    def visit(self) -> None:
        now = time.perf_counter()
        fitting = self.ticks * _SECONDS_PER_VISIT / max(now - self.last_visit, 1e-9)
        self.handle.ticks = self.ticks = max(1, int(min(fitting, 2 * self.ticks, _MOST_TICKS)))
        self.last_visit = now
