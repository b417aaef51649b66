"""The count of evaluations, and the errors that a run is judged by."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self

import numpy as np

from lsdop.engine.arrays import lanes_over
from lsdop.engine.jit import inlined
from lsdop.engine.lanes import any_lane
from lsdop.engine.structs import Floats, Ints, Struct, zeros
from lsdop.engine.vectors import in_use


class Scoreboard(Struct):
    """Tracks the best value evaluated in the current environment."""

    evaluations: int  # since the run began
    optimum: float
    best: float
    best_since: int  # the evaluation that found it
    error_sum: float  # the best-so-far error, summed over this environment's evaluations before that one
    milestones: Ints  # the evaluation counts at which to record `best`
    milestone_bests: Floats  # what `best` was at each of them

    @classmethod
    def of(cls, milestones: Sequence[int] = ()) -> Self:
        return cls(milestones=np.array(milestones, dtype=int), milestone_bests=zeros(len(milestones)))

    @inlined
    def record(self, values: Floats, start: int, stop: int) -> None:
        """Count `values[start:stop]`. Summing only at improvements makes the sum independent of batching."""
        for part in lanes_over(stop):
            if any_lane(in_use(part, stop) & (values[part] > self.best)):
                for index in range(start, stop):
                    self._note(values[index], self.evaluations + index - start)
                break
        self.evaluations += stop - start

    @inlined
    def record_one(self, value: float) -> None:
        self._note(value, self.evaluations)
        self.evaluations += 1

    @inlined
    def _note(self, value: float, now: int) -> None:
        if value > self.best:
            if now > self.best_since:
                self.error_sum += (self.optimum - self.best) * (now - self.best_since)
            self.best, self.best_since = value, now
            for index in range(len(self.milestones)):
                if now < self.milestones[index]:
                    self.milestone_bests[index] = value

    def begin_environment(self, optimum: float) -> None:
        self.optimum, self.best, self.best_since, self.error_sum = optimum, -math.inf, self.evaluations, 0.0

    def total_error(self) -> float:
        """The current error, summed over the environment's evaluations so far."""
        return self.error_sum + (self.optimum - self.best) * (self.evaluations - self.best_since)


_NO_COUNTS, _NO_NUMBERS = partial(np.empty, 0, int), partial(np.empty, 0)


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of a run. If the optimum is unknown, `optima` and all errors are NaN: use the values."""

    errors: np.ndarray = field(repr=False)  # the deployed solution's error in each environment
    offline_errors: np.ndarray = field(repr=False)  # mean best-so-far error in each environment
    optima: np.ndarray = field(repr=False)  # the optimal value in each environment
    evaluations: int  # the total number of evaluations
    groups: list[list[int]] | None = field(default=None, repr=False)  # the groups, as found or given
    decomposition_evaluations: int = 0  # the evaluations spent on finding the groups
    # The count of evaluations at each sample of the convergence curve.
    curve_evaluations: np.ndarray = field(default_factory=_NO_COUNTS, repr=False)
    # The error of the solution that would be deployed, at each sample.
    curve_errors: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)
    # Like `errors`, but the objective's values.
    values: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)
    # Like `offline_errors`, but the objective's values.
    offline_values: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)
    # Like `curve_errors`, but the objective's values.
    curve_values: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)
    maximize: bool = field(default=True, repr=False)  # whether greater values are better
    # For each name given to `problem.log`: the counts of evaluations, and the logged values.
    logs: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict, repr=False)
    # At fixed counts of evaluations: the best error so far, or the best value if the optimum is unknown.
    milestones: dict[int, float] = field(default_factory=dict, repr=False)
    error: float = field(init=False)  # the mean of `errors`, also called the best error before change
    offline_error: float = field(init=False)  # the mean of `offline_errors`
    value: float = field(init=False)  # the mean of `values`
    offline_value: float = field(init=False)  # the mean of `offline_values`

    def __post_init__(self) -> None:
        for name in ("error", "offline_error", "value", "offline_value"):
            # An exact sum, since the order of NumPy's may depend on the CPU.
            numbers = getattr(self, f"{name}s")
            object.__setattr__(self, name, math.fsum(numbers) / len(numbers) if len(numbers) else math.nan)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of an earlier release lacks the values, the logs and the milestones."""
        if "values" not in state:
            values = {f"{kind}values": state["optima"] - state[f"{kind}errors"] for kind in ("", "offline_")}
            frequency = state["evaluations"] // len(state["optima"])
            optima = state["optima"][(state["curve_evaluations"] - 1) // frequency]
            state = state | values | {"curve_values": optima - state["curve_errors"], "maximize": True}
        vars(self).update({"logs": {}, "milestones": {}} | state)
        self.__post_init__()
