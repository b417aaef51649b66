"""Measures the noise, and finds noise or drift that nobody declared."""

from dataclasses import dataclass, field

import numpy as np

from lsdop.decomposition.resolution import HUGE, RANGES_PER_NOISE, READINGS_OF_NOISE, noise_in
from lsdop.search.decomposing import DRIFTING, Decomposing
from lsdop.search.driver import ENDLESS
from lsdop.search.wrapper import NO_ROWS, Wrapper

# A vectorized objective may round differently from one batch to the next.
_ROUND_OFF = 1e-12
# Second differences over first ones. Noise gives about 1.3, and a steady drift nearly 0.
_SMOOTH = 0.25
_MOST_INTERRUPTIONS = 2
# Evaluations between two later readings, and how many of those in a row must differ to show a drift.
_EXACT_WATCH, _NOISY_WATCH = (20, 5), (100, 2)
_NOISY = (
    "Two readings of one point differ, by up to {:.2g}, so the objective is treated as noisy. Declare that "
    'with noise="auto" or a number, or with drift=True if it changes all the time.'
)


def differ(this: float, that: float, tolerance: float) -> bool:
    """Whether two readings of one point disagree. NaN, for a value that is not known, disagrees with none."""
    return abs(0.5 * this - 0.5 * that) > 0.5 * (tolerance + _ROUND_OFF * abs(that))


@dataclass(eq=False)
class NoiseCheck(Wrapper):
    """Reads the same points in several rounds in a row. A single change cannot make all rounds differ.

    Afterwards it may read them at intervals, for a drift that comes in steps or hides behind the noise.
    """

    beacons: np.ndarray  # if there are none, it reads the solution
    is_declared: bool  # so two equal rounds do not end the check
    next_turn: int = ENDLESS  # by the inner search's count
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)
    readings: list[float] = field(default_factory=list)  # round after round
    interruptions: int = 0
    may_watch: bool = False
    watched: list[float] = field(default_factory=list)  # the points' values, while it watches for a drift
    streak: int = 0

    def begin(self) -> None:
        self.next_turn, self.points, self.readings, self.watched = self.inner.evaluations, NO_ROWS, [], []

    def wait(self) -> int:
        return self.next_turn - self.inner.evaluations

    def rows(self) -> np.ndarray:
        """One at a time, since an objective may move on with each batch."""
        points = self._points()
        return points[len(self.readings) % len(points)][None]

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        self.points, self.readings = self._points(), self.readings + values.tolist()
        if len(self.readings) % len(self.points):
            return
        rounds = np.reshape(self.readings, (-1, len(self.points))).tolist()
        if self.may_watch and (self.watched or self.streak < 0):
            self._watch(rounds[0])
        elif len(rounds) == READINGS_OF_NOISE or not (self.is_declared or all(_steps(rounds, 0.0))):
            self.next_turn, self.readings = ENDLESS, []
            self._judge(rounds)

    def notify_change(self) -> None:
        self.interruptions += bool(self.readings)
        if self.watched:
            # The next reading is the one to compare with.
            self.watched, self.streak = [], -1
        if self.interruptions > _MOST_INTERRUPTIONS and not self.is_declared:
            self.next_turn = ENDLESS
        self.readings = []
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.beacons, self.points = self.beacons[:0], NO_ROWS
        super().set_box(lower, upper)

    def _points(self) -> np.ndarray:
        if len(self.points) and not self.driver.framework.max_step:
            return self.points
        if len(self.points) and self.readings:
            return self.points
        return self.beacons if len(self.beacons) else self.solution()[None]

    def _judge(self, rounds: list[list[float]]) -> None:
        driver, was_noisy = self.driver, self.driver.noisy
        varies = (any if self.is_declared else all)(_steps(rounds, 0.0))
        is_new = varies and any(_steps(rounds, driver.tolerance))
        if varies and _are_smooth(rounds) and not driver.drifting:
            if is_new:
                self._declare_drift()
            return
        if is_new:
            driver.tolerance = noise_in(rounds)
            if not (self.is_declared and driver.framework.noise == "auto") and not driver.drifting:
                driver.warn(_NOISY.format(driver.tolerance / RANGES_PER_NOISE))
                self.may_watch = not (driver.framework.detect_changes or driver.framework.max_step)
        if varies and not was_noisy:
            driver.hint(noisy=True)
            self._start_afresh()
        if self.may_watch and not driver.drifting:
            self._watch(rounds[-1])

    def _watch(self, latest: list[float]) -> None:
        gap, needed = _NOISY_WATCH if self.driver.noisy else _EXACT_WATCH
        self.readings, self.next_turn = [], self.inner.evaluations + gap
        if not self.watched:
            self.watched, self.streak = latest, 0
        elif any(_steps([self.watched, latest], self.driver.tolerance)):
            self.watched, self.streak = self.watched if self.driver.noisy else latest, self.streak + 1
            if self.streak == needed:
                self._declare_drift()
        elif self.driver.noisy:
            self.streak = 0
        else:
            self.next_turn, self.watched, self.may_watch = ENDLESS, [], False

    def _declare_drift(self) -> None:
        self.next_turn, self.watched, self.may_watch = ENDLESS, [], False
        self.driver.warn(DRIFTING)
        self.driver.hint(drifting=True)
        self._start_afresh()

    def _start_afresh(self) -> None:
        """The values so far may be lucky or stale."""
        if self.driver.algorithm:
            if self.driver.evaluations:
                self.inner.notify_change()
        elif decomposing := self.find(Decomposing):
            decomposing.finish(None) if self.driver.drifting else decomposing.allow_for_noise()


def _steps(rounds: list[list[float]], tolerance: float) -> list[bool]:
    """For each round but the first, whether it differs from the one before. Undefined values tell nothing."""
    return [
        any(differ(a, b, tolerance) and max(abs(a), abs(b)) < HUGE for a, b in zip(*pair, strict=True))
        for pair in zip(rounds[1:], rounds, strict=False)
    ]


def _are_smooth(rounds: list[list[float]]) -> bool:
    readings = np.array(rounds)
    defined = readings[:, (np.abs(readings) < HUGE).all(axis=0)]
    first, second = (np.abs(np.diff(defined, order, axis=0)).sum() for order in (1, 2))
    return bool(second < _SMOOTH * first)
