"""A `Decomposer` with what the agenda needs beside it: copies, placeholder values and confirmed results."""

from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from lsdop.decomposition import Decomposer
from lsdop.decomposition.resolution import HUGE
from lsdop.inputs import free_variables


@dataclass(eq=False)
class Survey(Decomposer):
    confirmed: int = 0  # so many entries of `told` are known to precede any change
    confirmed_progress: int = 0
    stale: bool = False  # the awaited values are for probes of an earlier release

    def twin(self) -> Self:
        """The copy takes the running method along, and this one would rebuild its own."""
        twin = copy(self)
        twin._run, self._run = self._run, None
        return twin

    @property
    def corner(self) -> np.ndarray:
        """The probe whose value enters every test of the first sweep."""
        guard, corner = self._caught_up().guard, self.lower.copy()
        assert guard
        corner[free_variables(self.lower, self.upper)] = guard.box.lower
        return corner

    def guess(self, count: int) -> np.ndarray:
        return np.zeros(count)

    def tell(self, values: np.ndarray) -> None:
        super().tell(np.where(np.abs(values) < HUGE, values, np.nan))

    def confirm(self) -> bool:
        """Note that the values so far are of one environment. Return True if that settles any result."""
        settled = self.progress > self.confirmed_progress
        self.confirmed, self.confirmed_progress = len(self.told), self.progress
        return settled

    def notify_change(self, since: int | None = None) -> None:
        super().notify_change(self.confirmed)
        self.confirmed = len(self.told)

    def allow_for_noise(self, deviation: float) -> None:
        super().allow_for_noise(deviation)
        self.confirmed = self.confirmed_progress = 0

    def go_inside(self) -> None:
        super().tell(np.full(1, np.nan))
        self.confirm()
