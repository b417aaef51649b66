"""Lets a user's algorithm finish the iteration in which the budget ends, and reach the code after its loop.

An endless loop looks the same as a long iteration, so the number of extra evaluations is large but limited.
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
    is_cut_short: bool = False  # the algorithm checks `finished`, but has used up the extra evaluations

    def admit(self, evaluations: int, looks: int) -> bool:
        """Whether to answer one more call. `looks` is how often the algorithm has read `finished`."""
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
        """Placeholder values below `reading`. They differ, since an algorithm may divide by their spread."""
        fractions = np.arange(self.evaluations - count + 1, self.evaluations + 1) * GOLDEN_RATIO % 1
        with np.errstate(over="ignore"):
            return np.maximum(reading - (1 + abs(reading)) * fractions, -sys.float_info.max)


def _caller_handles_the_end() -> bool:
    """Whether the algorithm's code mentions `BudgetExhausted`, and so expects it exactly at the end."""
    frame = inspect.currentframe()
    while frame and (module := frame.f_globals.get("__name__", "")) != "lsdop.running.own_algorithm":
        if BudgetExhausted.__name__ in frame.f_code.co_names and not module.startswith("lsdop."):
            return True
        frame = frame.f_back
    return False
