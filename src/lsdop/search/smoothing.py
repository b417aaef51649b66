"""Adds handling of noise and drift to an algorithm that has none of its own."""

import math
from dataclasses import dataclass, field

import numpy as np

from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.exchange import compressed
from lsdop.search.wrapper import NO_ROWS, Wrapper

_EVALUATIONS_PER_VARIABLE = 20  # an interval has at least this many × (dimension + 2) evaluations
_TURNS_PER_INDIVIDUAL = 5


@dataclass(eq=False)
class Smoothing(Wrapper):
    """Reports a change to the algorithm at intervals, so that it drops outdated and lucky values.

    Under noise, the algorithm's solutions at those moments are averaged. Each time, the latest solution and
    the mean are evaluated again. If the summed lead of the latest solutions exceeds the noise, the mean is
    lagging behind, and the averaging starts again.
    """

    began: int = 0  # the driver's count of evaluations when the interval began
    interval: int = 0
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)  # of the current round
    readings: list[float] = field(default_factory=list)
    mean: np.ndarray | None = None
    mean_value: float = math.nan
    weight: int = 0  # the number of solutions in the mean
    lag: float = 0.0

    def wait(self) -> int:
        driver = self.driver
        if not (driver.algorithm and driver.is_uncertain):
            return ENDLESS
        least = _EVALUATIONS_PER_VARIABLE * (len(driver.free) + 2)
        return self.began + max(self.interval, least) - driver.evaluations

    def rows(self) -> np.ndarray:
        if not len(self.points):
            latest = self.inner.solution()
            mean = latest if self.mean is None else self.mean
            self.points = np.array([latest, mean] if self.driver.noisy else [latest])
        return self.points[len(self.readings) :]

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        self.readings = self.readings + values.tolist()
        if len(self.readings) == len(self.points):
            if len(self.points) == 2:
                self._update_mean()
            self._begin_interval()
            self.inner.notify_change()

    def solution(self) -> np.ndarray:
        """The mean solution, if it averages more than one.

        Otherwise it would only lag behind the algorithm's.
        """
        return self.mean.copy() if self.mean is not None and self.weight > 1 else self.inner.solution()

    def value(self) -> float:
        return self.mean_value if self.weight > 1 else self.inner.value()

    def deploy(self) -> None:
        self.points, self.readings = NO_ROWS, []
        super().deploy()

    def notify_change(self) -> None:
        self.mean, self.weight, self.lag = None, 0, 0.0
        if self.wait() != ENDLESS:
            self._begin_interval()
        super().notify_change()

    def _begin_interval(self) -> None:
        """After a change every individual is evaluated again, so the interval grows with their number."""
        individuals = sum(len(view.positions) for view in self.driver.algorithm.views())
        self.began, self.interval = self.driver.evaluations, _TURNS_PER_INDIVIDUAL * individuals
        self.points, self.readings = NO_ROWS, []

    def _update_mean(self) -> None:
        (latest, mean), noise = self.points, self.driver.tolerance
        lead = float(self.driver.sign * np.subtract(*compressed(np.array(self.readings))))
        self.lag = max(self.lag + lead, 0.0)
        if self.lag > noise:
            self.weight, self.lag = 0, 0.0
        # Later solutions weigh more. A far worse one is skipped: it is on another peak, or not converged.
        if lead > -2 * noise:
            self.weight += 1
            share = 2 / (self.weight + 1)
            between = mean + (latest - mean) * share
            self.mean = np.clip(between, np.minimum(latest, mean), np.maximum(latest, mean))
            self._estimate_value(self.readings[self.weight > 1], share)

    def _estimate_value(self, reading: float, share: float) -> None:
        if abs(reading) == UNDEFINED:
            self.mean_value = math.nan
        elif self.weight == 1 or math.isnan(self.mean_value):
            self.mean_value = reading
        else:
            self.mean_value = (1 - share) * self.mean_value + share * reading
