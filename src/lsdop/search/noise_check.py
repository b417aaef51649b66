"""Measures the noise, and finds noise or a steady drift that nobody declared."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from lsdop.decomposition.resolution import HUGE, RANGES_PER_NOISE, READINGS_OF_NOISE, noise_in
from lsdop.search.decomposing import running_decomposition, treat_as_drifting
from lsdop.search.drift_check import DriftCheck, rounds_differ
from lsdop.search.driver import ENDLESS
from lsdop.search.scaling import rescaled
from lsdop.search.wrapper import NO_ROWS, Wrapper

# The ratio of second to first differences is about 1.3 for noise, and nearly 0 for a steady drift.
_SMOOTH = 0.25
_MOST_INTERRUPTIONS = 2
_NOISY = (
    "Two evaluations of one point differ by up to {:.2g}, so the objective is treated as noisy. Declare that "
    'with noise="auto" or a number, or with drift=True if it changes all the time.'
)


@dataclass(eq=False)
class NoiseCheck(Wrapper):
    """Evaluates the same points in several consecutive rounds. One change cannot make all rounds differ."""

    next_turn: int = ENDLESS  # in evaluations of the inner search
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)  # if empty, the solution is used
    expects_noise: bool = False  # if true, two equal rounds do not end the check
    readings: list[float] = field(default_factory=list)  # round after round
    interruptions: int = 0  # how often a change has cut the check short

    def begin(self, points: np.ndarray, expects_noise: bool = False, delay: int = 0) -> None:
        self.next_turn, self.points = self.inner.evaluations + delay, points
        self.expects_noise, self.readings, self.interruptions = expects_noise, [], 0

    def wait(self) -> int:
        return self.next_turn - self.inner.evaluations

    def rows(self) -> np.ndarray:
        """One row at a time unless the batch size is fixed, since an objective may drift with each batch."""
        if not (len(self.points) and self.driver.is_in_reach(self.points)):
            self.points, self.readings = self.solution()[None], []
        rest = self.points[len(self.readings) % len(self.points) :]
        if not self.driver.framework.batch:
            return rest[:1]
        # With `max_step`, the point would be out of reach after a few batches.
        rounds_left = READINGS_OF_NOISE - len(self.readings) if self.driver.framework.max_step else 1
        return np.tile(rest, (rounds_left, 1))

    def expected(self) -> list[float]:
        return (
            self.readings[-len(self.points) :]
            if len(self.readings) >= len(self.points)
            else super().expected()
        )

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        self.readings = self.readings + values.tolist()
        if decomposing := running_decomposition(self):
            decomposing.note_beacons(rows, values)
        if len(self.readings) % len(self.points):
            return
        rounds = np.reshape(self.readings, (-1, len(self.points))).tolist()
        if len(rounds) == READINGS_OF_NOISE or not (self.expects_noise or all(_steps(rounds, 0.0))):
            self.next_turn, self.readings = ENDLESS, []
            self._judge(rounds)

    def notify_change(self) -> None:
        self.interruptions, self.readings = self.interruptions + bool(self.readings), []
        if self.interruptions > _MOST_INTERRUPTIONS:
            self.next_turn = ENDLESS
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.points = rescaled(self.points, self.driver.box, (lower, upper))
        super().set_box(lower, upper)

    def _judge(self, rounds: list[list[float]]) -> None:
        driver, options = self.driver, self.driver.framework
        varies = (any if self.expects_noise else all)(_steps(rounds, 0.0))
        passes_tolerance = varies and any(_steps(rounds, driver.tolerance))
        if varies and _are_smooth(rounds) and not driver.drifting:
            if passes_tolerance:
                treat_as_drifting(self)
            return
        if passes_tolerance:
            driver.tolerance = noise_in(rounds)
            if options.noise != "auto" and not driver.drifting:
                driver.warn(_NOISY.format(driver.tolerance / RANGES_PER_NOISE))
        if varies:
            self._treat_as_noisy()
        # Change detection would find such a drift by itself.
        may_hide_drift = not options.noise and (varies or driver.handles("noise"))
        if may_hide_drift and not (options.detect_changes or options.max_step):
            self.get(DriftCheck).begin(self.points, rounds[-1])

    def _treat_as_noisy(self) -> None:
        """Switch to noisy mode. Report a change too, since the values so far may be too good by chance."""
        if not self.driver.noisy:
            self.driver.hint(noisy=True)
            if self.driver.evaluations:
                self.inner.notify_change()
        if decomposing := running_decomposition(self):
            decomposing.start_again()


def _steps(rounds: list[list[float]], tolerance: float) -> list[bool]:
    """For each round but the first, whether it differs from the one before."""
    return [rounds_differ(later, earlier, tolerance) for earlier, later in pairwise(rounds)]


def _are_smooth(rounds: list[list[float]]) -> bool:
    readings = np.array(rounds)
    defined = readings[:, (np.abs(readings) < HUGE).all(axis=0)]
    first, second = (np.abs(np.diff(defined, order, axis=0)).sum() for order in (1, 2))
    return bool(second < _SMOOTH * first)
