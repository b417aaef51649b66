"""A grouping method, such as DG2, that runs before a cooperative algorithm starts."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from lsdop.decomposition import Decomposer
from lsdop.decomposition.resolution import DEVIATIONS_PER_NOISE
from lsdop.engine.vectors import WORST
from lsdop.errors import InputError
from lsdop.inputs import free_variables
from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.wrapper import NO_ROWS, Wrapper

# After this many changes in a row without progress, the decomposition is given up.
_MOST_FRUITLESS_CHANGES = 10
_SHORTEST_INTERVAL = 8
_NO_FIT = (
    "The decomposition cannot finish between two changes of the objective: "
    'give known `groups`, pass drift=True, or use framework="t".'
)
_DRIFTING = (
    "The objective changes all the time, so it is treated as drifting. Declare that with drift=True, and add "
    'noise="auto" if it is noisy too.'
)


@dataclass(eq=False)
class Decomposing(Wrapper):
    """Runs the grouping method, and keeps it from mixing the values of two environments.

    Such values would look like an interaction. So a result counts only after `ChangeDetection` has found no
    change and has called `confirm`.
    """

    method: Decomposer
    check_interval: int
    confirmed: int = 0  # the number of entries of `method.told` that are known to precede any change
    confirmed_progress: int = 0
    awaits_check: bool = False
    has_detected_change: bool = False  # set just before `notify_change`, if no user reported it
    fruitless_changes: int = 0
    spent_at_change: int = 0  # several reports with no evaluation between them count as one

    @property
    def is_active(self) -> bool:
        return not self.driver.algorithm

    def forgives(self, row: np.ndarray) -> bool:
        """Whether this row is the corner of the box, where a logarithm or a quotient may be undefined."""
        return self.method.on_edge and np.array_equal(row, self.method.corner)

    def wait(self) -> int:
        return 0 if self.is_active else ENDLESS

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        """Random points fill up a batch, since no algorithm runs yet.

        The best of them may be the solution.
        """
        if not self.is_active:
            return super().ask(most, fill)
        self.asked = self._probes(most)
        if fill:
            count, seed = most - len(self.asked), (self.method.seed << 64) + self.spent
            self.asked = np.vstack([self.asked, self.driver.scaling.random_points(count, seed)])
        return self.asked

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        count = 0 if self._lacks_value() else len(self._probes(len(rows)))
        self.driver.note(rows, values)
        self.method.tell(np.where(abs(values[:count]) < UNDEFINED, values[:count], np.nan))
        self.awaits_check = self.method.finished
        if not (self.method.on_edge or self.driver.scaling.avoids_edges):
            self.driver.keep_off_edges()

    def note_beacons(self, rows: np.ndarray, values: np.ndarray) -> None:
        if not self._lacks_value():
            self.driver.note(rows, values)

    def keep_off_edges(self) -> None:
        """Start again inside the box, for an objective that has no value at the corner."""
        self.method = replace(self.method, inside=True)
        self.start_again()
        self.driver.keep_off_edges()

    def confirm(self) -> None:
        """Record that all values so far come from one environment."""
        if self.method.progress > self.confirmed_progress:
            self.fruitless_changes = 0
        self.confirmed, self.confirmed_progress = len(self.method.told), self.method.progress
        if self.method.finished:
            self.finish(self.method.groups())

    def finish(self, groups: list[list[int]] | None) -> None:
        self.asked, self.awaits_check, self.method.told = NO_ROWS, False, []
        self.driver.begin(groups)

    def start_again(self) -> None:
        """Restart the method, with the noise level that is known by now."""
        self.method.allow_for_noise(self.driver.tolerance / DEVIATIONS_PER_NOISE)
        self.asked, self.awaits_check, self.confirmed, self.confirmed_progress = NO_ROWS, False, 0, 0

    def notify_change(self) -> None:
        super().notify_change()
        if not self.is_active:
            return
        self.method.notify_change(self.confirmed)
        self.confirmed, self.awaits_check = len(self.method.told), False
        self.fruitless_changes += self.spent > self.spent_at_change or self.has_detected_change
        if self.fruitless_changes > 1:
            self.check_interval = min(self.check_interval, max(self.check_interval // 2, _SHORTEST_INTERVAL))
        if self.fruitless_changes > _MOST_FRUITLESS_CHANGES:
            self._give_up()
        self.spent_at_change, self.has_detected_change = self.spent, False

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Restart the decomposition if it is still running, or if the new box frees an untested variable."""
        starts_again = self.is_active or not set(free_variables(lower, upper)) <= set(self.driver.free)
        super().set_box(lower, upper)
        if starts_again and not self.driver.drifting:
            self.method = self.method.in_box(lower, upper)
            self.start_again()
            self.driver.stop()

    def draft(self) -> Self:
        draft = super().draft()
        if self.is_active:
            draft.method = self.method.handed_over()
        return draft

    def _lacks_value(self) -> bool:
        """Whether the solution must be evaluated again after a change.

        Otherwise any test point would replace it.
        """
        return self.driver.outside is not None and self.driver.outside.value == WORST

    def _probes(self, most: int) -> np.ndarray:
        return self.driver.solution()[None] if self._lacks_value() else self.method.ask(most)

    def _give_up(self) -> None:
        self.fruitless_changes = 0
        if self.has_detected_change:
            treat_as_drifting(self)
        else:
            self.driver.notice = InputError(_NO_FIT)


def running_decomposition(search: Wrapper) -> Decomposing | None:
    return None if search.driver.algorithm else search.find(Decomposing)


def treat_as_drifting(search: Wrapper) -> None:
    """Warn of an undeclared drift, and stop the decomposition, which could never finish under it."""
    search.driver.warn(_DRIFTING)
    search.driver.hint(drifting=True)
    if decomposing := running_decomposition(search):
        decomposing.finish(None)
    elif search.driver.evaluations:
        search.inner.notify_change()
