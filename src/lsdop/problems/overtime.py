"""Lets a user's algorithm finish the iteration in which the budget ends, and reach the code after its loop.

An endless loop cannot be told from a long iteration, so the allowance is generous, but it has an end.
"""

import inspect
import sys
from dataclasses import dataclass

import numpy as np

from lsdop.errors import BudgetExhausted

_EVALUATIONS = 100_000
_ITERATIONS = 10
GOLDEN_RATIO = (1 + 5**0.5) / 2  # the fractions of its multiples are evenly spread, and never repeat
_CALLS_IF_WATCHING, _CALLS_OTHERWISE = 1000, 10


@dataclass
class Overtime:
    """The evaluations past the budget, which are neither counted nor scored."""

    budget: int
    evaluations: int = 0
    calls: int = 0
    is_cut_short: bool = False  # an algorithm that meant to stop by itself has used up its allowance

    def admit(self, evaluations: int, looks: int) -> bool:
        """Whether a further call may be answered. The algorithm has read `finished` `looks` times."""
        if not self.calls and _caller_handles_the_end():
            return False
        if looks:
            iteration = self.budget // looks
            allowance = max(_EVALUATIONS, min(_ITERATIONS * iteration, self.budget)), _CALLS_IF_WATCHING
        else:
            allowance = min(_EVALUATIONS, self.budget), _CALLS_OTHERWISE
        if self.evaluations >= allowance[0] and self.calls >= allowance[1]:
            self.is_cut_short = looks > 0
            return False
        self.evaluations, self.calls = self.evaluations + evaluations, self.calls + 1
        return True

    def placeholders(self, count: int, reading: float) -> np.ndarray:
        """Values below `reading` for the last call. They differ, as algorithms may divide by their spread."""
        fractions = np.arange(self.evaluations - count + 1, self.evaluations + 1) * GOLDEN_RATIO % 1
        with np.errstate(over="ignore"):
            return np.maximum(reading - (1 + abs(reading)) * fractions, -sys.float_info.max)


def _caller_handles_the_end() -> bool:
    """Whether the algorithm's code names the exception, and so expects it right where the budget ends."""
    frame = inspect.currentframe()
    while frame and (module := frame.f_globals.get("__name__", "")) != "lsdop.running.own_algorithm":
        if BudgetExhausted.__name__ in frame.f_code.co_names and not module.startswith("lsdop."):
            return True
        frame = frame.f_back
    return False
