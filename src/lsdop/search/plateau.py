"""Leads a published algorithm out of a region where the objective is undefined, or has a constant penalty."""

from dataclasses import dataclass

import numpy as np

from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.wrapper import Wrapper

_PATIENCE = 15  # wait this many × (dimension + 2) evaluations before the first random point
_TURN = 16


@dataclass(eq=False)
class PlateauEscape(Wrapper):
    """Tries random points when the algorithm sees only equal values.

    Such a swarm never converges, so it never restarts elsewhere. The search counts as stuck if all values
    since the last change are equal, and either they are undefined or earlier values did differ. Random points
    then take turns with the algorithm, which restarts from the first better one.
    """

    seed: int
    has_seen_slope: bool = False  # values differed in an earlier environment
    began: int = 0  # the driver's count of evaluations when this environment began
    pause: int = 0  # extra evaluations to wait before the next turn

    def wait(self) -> int:
        """The turn comes between two of the algorithm's batches, so that it never cuts one short."""
        driver = self.driver
        is_due = driver.evaluations >= self.began + self.pause + _PATIENCE * (len(driver.free) + 2)
        if is_due and self._is_stuck() and driver.algorithm.told in (0, driver.algorithm.asked):
            return 0
        return ENDLESS

    def allowance(self) -> int:
        """Allow no fast path until two values differ, since `wait` must be asked after each batch."""
        may_get_stuck = self.has_seen_slope or self.driver.framework.undefined == "worst"
        if may_get_stuck and not self.driver.exchange.best > self.driver.exchange.worst:
            return 0
        return super().allowance()

    def rows(self) -> np.ndarray:
        """One at a time, since the first better point ends its turn."""
        return self.driver.scaling.random_points(1, (self.seed << 64) + self.spent)

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        value = self.driver.sign * float(values[0])
        if value > self.driver.exchange.best:
            self.driver.start_from(rows[0], value)
            self.began, self.pause = self.driver.evaluations, 0
        elif self.spent % _TURN == 0:
            self.pause += _TURN

    def notify_change(self) -> None:
        self.has_seen_slope |= self.driver.exchange.best > self.driver.exchange.worst
        self.began, self.pause = self.driver.evaluations, 0
        super().notify_change()

    def _is_stuck(self) -> bool:
        best = self.driver.exchange.best
        return best == self.driver.exchange.worst and (self.has_seen_slope or best == -UNDEFINED)
