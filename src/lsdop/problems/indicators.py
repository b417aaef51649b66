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
    """Follows the best value evaluated in the current environment."""

    evaluations: int  # since the run began
    optimum: float
    best: float
    best_since: int  # the evaluation that found it
    error_sum: float  # of the current error, over the environment's evaluations before that one
    milestones: Ints  # counts of evaluations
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
    """The outcome of a run. Where the optimum is unknown, it and the errors are NaN, and the values tell."""

    errors: np.ndarray = field(repr=False)  # per environment, of the deployed solution
    offline_errors: np.ndarray = field(repr=False)  # per environment, the mean error of the best so far
    optima: np.ndarray = field(repr=False)  # per environment
    evaluations: int  # in all
    groups: list[list[int]] | None = field(default=None, repr=False)  # of variables, as found or given
    decomposition_evaluations: int = 0  # spent on finding them
    curve_evaluations: np.ndarray = field(default_factory=_NO_COUNTS, repr=False)  # at each sample
    curve_errors: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)  # of the deployable solution
    values: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)  # as `errors`
    offline_values: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)  # as `offline_errors`
    curve_values: np.ndarray = field(default_factory=_NO_NUMBERS, repr=False)  # as `curve_errors`
    maximize: bool = field(default=True, repr=False)  # whether greater values are better
    # Per name given to `problem.log`: the counts of evaluations, and the values.
    logs: dict[str, tuple[np.ndarray, np.ndarray]] = field(default_factory=dict, repr=False)
    # Per count of evaluations: the error of the best point so far, or its value if the optimum is unknown.
    milestones: dict[int, float] = field(default_factory=dict, repr=False)
    error: float = field(init=False)  # the mean of `errors`: Eq. 24, the error before a change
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
