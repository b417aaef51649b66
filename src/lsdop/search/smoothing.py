"""Lets an algorithm that knows nothing of noise or drift cope with them."""

import math
from dataclasses import dataclass, field

import numpy as np

from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.exchange import compressed
from lsdop.search.wrapper import NO_ROWS, Wrapper

_EVALUATIONS_PER_VARIABLE = 20  # with two more variables counted
_TURNS_PER_INDIVIDUAL = 5


@dataclass(eq=False)
class Smoothing(Wrapper):
    """After each interval the algorithm is told of a change, which rids it of lucky and stale values.

    Under noise, its solutions at those moments are averaged. Each round reads the latest and the mean afresh.
    Once the latest have beaten the mean by more than the noise in all, the mean lags, and begins again.
    """

    began: int = 0  # the interval, by the inner search's count
    interval: int = 0
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)  # of the round under way
    readings: list[float] = field(default_factory=list)
    mean: np.ndarray | None = None
    mean_value: float = math.nan
    weight: int = 0  # how many solutions the mean stands for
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
        """The mean of one solution would only lag behind the algorithm's."""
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
        """A change has every individual evaluated again, which must leave time for the search."""
        individuals = sum(len(view.positions) for view in self.driver.algorithm.views())
        self.began, self.interval = self.driver.evaluations, _TURNS_PER_INDIVIDUAL * individuals
        self.points, self.readings = NO_ROWS, []

    def _update_mean(self) -> None:
        (latest, mean), noise = self.points, self.driver.tolerance
        lead = float(self.driver.sign * np.subtract(*compressed(np.array(self.readings))))
        self.lag = max(self.lag + lead, 0.0)
        if self.lag > noise:
            self.weight, self.lag = 0, 0.0
        # Later solutions weigh more. One that is far worse is from another peak, or was cut short.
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
