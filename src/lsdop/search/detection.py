"""Change detection: a few fixed points, the beacons, are evaluated again from time to time."""

import math
from dataclasses import dataclass, field

import numpy as np

from lsdop.search.decomposing import running_decomposition
from lsdop.search.drift_check import differ
from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.noise_check import NoiseCheck
from lsdop.search.scaling import rescaled
from lsdop.search.wrapper import NO_ROWS, Wrapper

# Under noise, or if an objective fails at random, a point must differ in this many evaluations.
_CONFIRMATIONS = 6
_SUSPICIOUS_STREAK = 2
_SOLUTION_ROUND_OFF = 1e-9  # relative to the typical size of the objective's values


@dataclass(eq=False)
class ChangeDetection(Wrapper):
    """Counts the changes. It also detects them if `is_on`, and always during a decomposition.

    A check evaluates the best known point too, since a change may affect only its neighbourhood.
    """

    beacons: np.ndarray
    interval: int  # other evaluations between two checks
    is_on: bool
    watches_solution: bool = True
    changes: int = 0
    streak: int = 0  # checks in a row that found a change
    next_check: int = 0  # in evaluations of the inner search
    # The points of the last or current check, and their values in this environment (NaN if unknown).
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)
    known: list[float] = field(default_factory=list)
    # The indices of the points that the current check must still evaluate, once per evaluation.
    due: list[int] = field(default_factory=list)
    readings: list[list[float]] = field(default_factory=list)  # of each point

    def wait(self) -> int:
        decomposing = running_decomposition(self)
        if self.driver.drifting or not (self.is_on or decomposing):
            return ENDLESS
        if self.get(NoiseCheck).wait() <= 0:
            return ENDLESS  # the tolerance is being measured
        if self.due or (decomposing and decomposing.awaits_check):
            return 0
        return self.next_check - self.inner.evaluations

    def rows(self) -> np.ndarray:
        if not (self.due and self.driver.is_in_reach(self.points)):
            self._begin_check()
        return self.points[self.due]

    def expected(self) -> list[float]:
        return np.nan_to_num([self.known[place] for place in self.due]).tolist()

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        places, self.due, self.readings = (
            self.due[: len(values)],
            self.due[len(values) :],
            list(self.readings),
        )
        for place, value in zip(places, values.tolist(), strict=True):
            if not self.readings[place] and self._is_in_doubt(place, value):
                self.due += [place] * (_CONFIRMATIONS - 1)
            self.readings[place] = [*self.readings[place], value]
        if decomposing := running_decomposition(self):
            decomposing.note_beacons(rows, values)
        if not self.due:
            self._conclude()

    def switch(self, on: bool) -> None:
        """Turn detection on or off. The first check comes after the rows that still wait for values."""
        if on and not (self.is_on or running_decomposition(self) or len(self.asked)):
            self._forget()
            self.next_check += self.inner.awaited
            noise_check = self.get(NoiseCheck)
            if self.driver.noisy and not (self.driver.tolerance or len(noise_check.asked)):
                noise_check.begin(self.beacons, expects_noise=True, delay=self.inner.awaited)
        self.is_on = on

    def notify_change(self) -> None:
        self.changes += 1
        self._forget()
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.beacons = rescaled(self.beacons, self.driver.box, (lower, upper))
        super().set_box(lower, upper)

    def _forget(self) -> None:
        self.points, self.known, self.due, self.next_check = NO_ROWS, [], [], self.inner.evaluations

    def _begin_check(self) -> None:
        earlier = dict(zip(map(np.ndarray.tobytes, self.points), self.known, strict=True))
        decomposing = running_decomposition(self)
        points = np.vstack([self.beacons, decomposing.method.corner]) if decomposing else self.beacons
        known = [earlier.get(point.tobytes(), math.nan) for point in points]
        # Under noise, the solution's value is only an estimate that lags behind the search, so it is left
        # out.
        if self.watches_solution and not decomposing and not (self.driver.noisy and len(points)):
            point, value = self.driver.best_known()
            if not math.isnan(value) and self.driver.is_in_reach(point):
                points, known = np.concatenate([points, point[None]]), [*known, value]
        if not len(points):
            points, known = self.solution()[None], [math.nan]
        self.points, self.known = points, known
        self.due, self.readings = list(range(len(points))), [[] for _ in points]

    def _disagrees(self, place: int, value: float) -> bool:
        if value == self.known[place]:
            return False
        is_solution = place >= len(self.beacons) and not running_decomposition(self)
        round_off = _SOLUTION_ROUND_OFF * self._usual_size() if is_solution else 0.0
        return differ(value, self.known[place], self.driver.tolerance + round_off)

    def _usual_size(self) -> float:
        """The scale of the rounding error in the solution's value.

        The best value may be a small difference of large terms, so the beacons' values are used too. Beacons
        with equal values are ignored: they have a constant penalty, which says nothing about those terms.
        """
        sizes = [abs(readings[0]) for readings in self.readings[: len(self.beacons)]]
        usual = min((size for size in sizes if size < UNDEFINED and sizes.count(size) == 1), default=0.0)
        return max(usual, abs(self.known[-1]))

    def _is_in_doubt(self, place: int, value: float) -> bool:
        """Whether the point must be read again, since this value may be an outlier or a random failure."""
        is_undefined = abs(value) == UNDEFINED
        if math.isnan(self.known[place]):
            return is_undefined
        return (is_undefined or self.driver.noisy) and self._disagrees(place, value)

    def _conclude(self) -> None:
        decomposing = running_decomposition(self)
        if any(all(self._disagrees(place, x) for x in each) for place, each in enumerate(self.readings)):
            if decomposing:
                decomposing.has_detected_change = True
            self.notify_change()
            self.streak += 1
            if self.streak == _SUSPICIOUS_STREAK:
                self.get(NoiseCheck).begin(self.beacons)
            return
        has_compared = not all(map(math.isnan, self.known))
        # An undefined reading has the largest magnitude, so `min` takes it only if there is no other.
        pairs = zip(self.known, self.readings, strict=True)
        self.known = [min(readings, key=abs) if math.isnan(old) else old for old, readings in pairs]
        self.next_check = self.inner.evaluations + (
            decomposing.check_interval if decomposing else self.interval
        )
        if has_compared:
            self.streak = 0
        if decomposing and abs(self.known[-1]) == UNDEFINED and decomposing.forgives(self.points[-1]):
            decomposing.keep_off_edges()
            self._forget()
        elif decomposing and has_compared:
            decomposing.confirm()
        elif decomposing:
            decomposing.awaits_check = False
