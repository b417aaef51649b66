"""Change detection: a few fixed points, the beacons, are evaluated again from time to time."""

from dataclasses import dataclass, field

import numpy as np

from lsdop.search.decomposing import Decomposing
from lsdop.search.driver import ENDLESS, UNDEFINED
from lsdop.search.noise_check import NoiseCheck, differ
from lsdop.search.wrapper import NO_ROWS, Wrapper

# Under noise, or where an objective fails at random, a reading must disagree so often in a row.
_CONFIRMATIONS = 6
_SUSPICIOUS_STREAK = 2
_SOLUTION_ROUND_OFF = 1e-9  # its value may come from a partial evaluation


@dataclass(eq=False)
class ChangeDetection(Wrapper):
    """Counts the changes. It looks for them if it is on, and always while a decomposition needs that.

    A check also reads the best known point, since a change may be felt there alone.
    """

    beacons: np.ndarray
    interval: int  # other evaluations between two checks
    is_on: bool
    watches_solution: bool = True
    changes: int = 0
    streak: int = 0  # checks in a row that found a change
    next_check: int = 0  # by the inner search's count
    # The points of the last check, or of the one under way, and their values in this environment or NaN.
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)
    known: list[float] = field(default_factory=list)
    # In the check under way: the places of the points that are yet to be read, once for each reading left.
    due: list[int] = field(default_factory=list)
    fresh: list[list[float]] = field(default_factory=list)  # each point's readings

    def wait(self) -> int:
        if self.driver.drifting or not (self.is_on or self._decomposing):
            return ENDLESS
        if self.due or ((decomposing := self._decomposing) and decomposing.awaits_check):
            return 0
        return self.next_check - self.inner.evaluations

    def rows(self) -> np.ndarray:
        return self.points[self.due] if self.due else self._next_points()[0]

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        if not self.due:
            self.points, self.known = self._next_points()
            self.due, self.fresh = list(range(len(self.points))), [[] for _ in self.points]
        fresh, places = list(self.fresh), self.due[: len(values)]
        for place, value in zip(places, values.tolist(), strict=True):
            fresh[place] = [*fresh[place], value]
        self.fresh = fresh
        self.due = self.due[len(values) :] + [place for place in places if self._is_in_doubt(place)]
        if not self.due:
            self._conclude()

    def switch(self, on: bool) -> None:
        """A check waits for the rows that await values. If those are the beacons, they are withdrawn."""
        if on and not (self.is_on or self._decomposing):
            self._forget()
            self.next_check += self.inner.awaited
        elif not (on or self._decomposing):
            self.asked, self.due = NO_ROWS, []
        self.is_on = on

    def notify_change(self) -> None:
        self.changes += 1
        self._forget()
        super().notify_change()

    def deploy(self) -> None:
        self.due = []
        super().deploy()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        old_lower, old_upper = self.driver.box
        extent = old_upper - old_lower
        shares = np.where(extent > 0, (self.beacons - old_lower) / np.where(extent > 0, extent, 1.0), 0.5)
        self.beacons = (lower + shares * (upper - lower)).clip(lower, upper)
        super().set_box(lower, upper)

    @property
    def _decomposing(self) -> Decomposing | None:
        return None if self.driver.algorithm else self.find(Decomposing)

    def _forget(self) -> None:
        self.points, self.known, self.due, self.next_check = NO_ROWS, [], [], self.inner.evaluations

    def _next_points(self) -> tuple[np.ndarray, list[float]]:
        """Those of the next check, with the values that they should have."""
        known = dict(zip(map(np.ndarray.tobytes, self.points), self.known, strict=True))
        points = self.beacons
        if decomposing := self._decomposing:
            points = np.vstack([points, decomposing.corner])
        values = [known.get(point.tobytes(), np.nan) for point in points]
        if self.watches_solution and not decomposing:
            point, value = self.driver.best_known()
            if value == value or not len(points):
                points, values = np.vstack([points, point]), [*values, value]
        return points, values

    def _disagrees(self, place: int, value: float) -> bool:
        tolerance = self.driver.tolerance
        if place >= len(self.beacons) and not self._decomposing:
            tolerance += _SOLUTION_ROUND_OFF * max(
                abs(each) for each in self.known if not abs(each) >= UNDEFINED
            )
        return differ(value, self.known[place], tolerance)

    def _is_in_doubt(self, place: int) -> bool:
        """Whether the point must be read again, since its reading may be an outlier or a random failure."""
        readings, known = self.fresh[place], self.known[place]
        is_undefined = abs(readings[-1]) == UNDEFINED
        is_news = self._disagrees(place, readings[-1]) or (known != known and is_undefined)
        return is_news and (is_undefined or self.driver.noisy) and len(readings) < _CONFIRMATIONS

    def _conclude(self) -> None:
        latest, decomposing = [readings[-1] for readings in self.fresh], self._decomposing
        changed = any(self._disagrees(place, value) for place, value in enumerate(latest))
        compared = any(known == known for known in self.known)
        self.known = [new if old != old else old for old, new in zip(self.known, latest, strict=True)]
        if changed:
            if decomposing:
                decomposing.is_reported = False
            self.notify_change()
            self.streak += 1
            if self.streak == _SUSPICIOUS_STREAK and (noise_check := self.find(NoiseCheck)):
                noise_check.begin()
            return
        self.next_check = self.inner.evaluations + (
            decomposing.check_interval if decomposing else self.interval
        )
        if compared:
            self.streak = 0
        if decomposing and compared:
            decomposing.confirm()
        elif decomposing:
            decomposing.awaits_check = False
