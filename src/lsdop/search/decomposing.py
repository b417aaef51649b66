"""A grouping method, such as DG2, that runs before a cooperative algorithm starts."""

from copy import copy
from dataclasses import dataclass
from typing import Self

import numpy as np

from lsdop.decomposition import Decomposer
from lsdop.decomposition.resolution import DEVIATIONS_PER_NOISE
from lsdop.decomposition.stream import Stream
from lsdop.engine.vectors import WORST
from lsdop.errors import InputError
from lsdop.inputs import free_variables
from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.wrapper import NO_ROWS, Wrapper

# So many environments in a row without a result mean that the decomposition will never finish.
_MOST_FRUITLESS_CHANGES = 10
_SHORTEST_INTERVAL = 8
_NO_FIT = (
    "The decomposition cannot fit between the objective's changes: "
    'give known `groups`, pass drift=True, or use framework="t".'
)
DRIFTING = (
    "The objective changes all the time, so it is treated as drifting. Declare that with drift=True, and add "
    'noise="auto" if it is noisy too.'
)


@dataclass(eq=False)
class Decomposing(Wrapper):
    """Values from two environments would look like an interaction.

    So a result counts only once `ChangeDetection` has checked the beacons after it, and has called `confirm`.
    """

    method: Decomposer
    check_interval: int
    confirmed: int = 0  # so many entries of `method.told` are known to precede any change
    confirmed_progress: int = 0
    awaits_check: bool = False
    is_reported: bool = True  # the last change was not detected but reported
    fruitless_changes: int = 0
    spent_at_change: int = -1

    @property
    def is_active(self) -> bool:
        return not self.driver.algorithm

    @property
    def corner(self) -> np.ndarray:
        """The probe whose value enters every test. A change may be felt there and miss the beacons."""
        guard, corner = self.method._caught_up().guard, self.method.lower.copy()
        corner[self.driver.free] = guard.box.lower
        return corner

    def wait(self) -> int:
        return 0 if self.is_active else ENDLESS

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        """Random points fill a batch, since no algorithm runs yet. The best of them may be the solution."""
        if not self.is_active:
            return super().ask(most, fill)
        self.asked = self._probes(most)
        if fill:
            (lower, upper), count = self.driver.box, most - len(self.asked)
            shares = Stream(self.spent).uniforms(count, len(lower))
            self.asked = np.vstack([self.asked, (lower + shares * (upper - lower)).clip(lower, upper)])
        return self.asked

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        count = 0 if self._lacks_value() else len(self._probes(len(rows)))
        self.driver.note(rows, values)
        self.method.tell(np.where(abs(values[:count]) < UNDEFINED, values[:count], np.nan))
        self.awaits_check = self.method.finished
        if not (self.method.on_edge or self.driver.avoids_edges):
            self.driver.keep_off_edges()

    def confirm(self) -> None:
        """The values so far are of one environment."""
        if self.method.progress > self.confirmed_progress:
            self.fruitless_changes = 0
        self.confirmed, self.confirmed_progress = len(self.method.told), self.method.progress
        if self.method.finished:
            self.finish(self.method.groups())

    def finish(self, groups: list[list[int]] | None) -> None:
        self.asked, self.awaits_check, self.method.told = NO_ROWS, False, []
        self.driver.begin(groups)

    def allow_for_noise(self) -> None:
        self.method.allow_for_noise(self.driver.tolerance / DEVIATIONS_PER_NOISE)
        self.asked, self.awaits_check, self.confirmed, self.confirmed_progress = NO_ROWS, False, 0, 0

    def notify_change(self) -> None:
        super().notify_change()
        if not self.is_active:
            return
        self.method.notify_change(self.confirmed)
        self.confirmed, self.awaits_check = len(self.method.told), False
        self.fruitless_changes += self.spent > self.spent_at_change or not self.is_reported
        if self.fruitless_changes > 1:
            self.check_interval = min(self.check_interval, max(self.check_interval // 2, _SHORTEST_INTERVAL))
        if self.fruitless_changes > _MOST_FRUITLESS_CHANGES:
            self._give_up()
        self.spent_at_change, self.is_reported = self.spent, True

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """It starts again if it is under way, or if the new box frees a variable that it never tested."""
        is_open = self.is_active or not set(free_variables(lower, upper)) <= set(self.driver.free)
        super().set_box(lower, upper)
        if is_open:
            self.method = copy(self.method)
            self.method.lower, self.method.upper = lower, upper
            self.allow_for_noise()
            self.driver.stop()

    def draft(self) -> Self:
        draft = super().draft()
        if self.is_active:
            draft.method = copy(self.method)
            draft.method._run, self.method._run = self.method._run, None
        return draft

    def _lacks_value(self) -> bool:
        """Whether the solution must be read again after a change, or any probe would replace it."""
        return self.driver.exchange.best_is_outside and self.driver.exchange.best == WORST

    def _probes(self, most: int) -> np.ndarray:
        return self.driver.solution()[None] if self._lacks_value() else self.method.ask(most)

    def _give_up(self) -> None:
        self.fruitless_changes = 0
        if self.is_reported:
            self.driver.notice = InputError(_NO_FIT)
        else:
            self.driver.warn(DRIFTING)
            self.driver.hint(drifting=True)
            self.finish(None)
