"""Finds an undeclared drift that comes in steps or is hidden by noise."""

from dataclasses import dataclass, field

import numpy as np

from lsdop.decomposition.resolution import HUGE
from lsdop.search.decomposing import treat_as_drifting
from lsdop.search.driver import ENDLESS
from lsdop.search.scaling import rescaled
from lsdop.search.wrapper import NO_ROWS, Wrapper

# A vectorized objective may round differently from one batch to the next.
_ROUND_OFF = 1e-12
# The evaluations between two readings, and how many readings in a row must differ to show a drift.
_IF_EXACT, _IF_NOISY = (20, 5), (100, 2)


def differ(this: float, that: float, tolerance: float) -> bool:
    """Whether two readings of one point differ. If one is NaN, which means unknown, they do not."""
    return abs(0.5 * this - 0.5 * that) > 0.5 * (tolerance + _ROUND_OFF * abs(that))


def rounds_differ(these: list[float], those: list[float], tolerance: float) -> bool:
    """Whether the readings of any point differ between two rounds. Undefined values are ignored."""
    pairs = zip(these, those, strict=True)
    return any(differ(this, that, tolerance) and max(abs(this), abs(that)) < HUGE for this, that in pairs)


@dataclass(eq=False)
class DriftCheck(Wrapper):
    """Evaluates the same points at intervals. Without noise, it stops as soon as two rounds agree."""

    next_turn: int = ENDLESS  # in evaluations of the inner search
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)
    known: list[float] = field(default_factory=list)  # their earlier values; empty after a change
    readings: list[float] = field(default_factory=list)  # of the current round
    streak: int = 0  # rounds in a row that differed

    def begin(self, points: np.ndarray, values: list[float]) -> None:
        self.points, self.known, self.streak = points, values, 0
        self._pause()

    def wait(self) -> int:
        return ENDLESS if self.driver.drifting else self.next_turn - self.inner.evaluations

    def rows(self) -> np.ndarray:
        return self.points[len(self.readings) :]

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        latest = self.readings = self.readings + values.tolist()
        if len(latest) < len(self.points):
            return
        self._pause()
        is_noisy = self.driver.noisy
        if not self.known:
            self.known = latest
        elif rounds_differ(latest, self.known, self.driver.tolerance):
            # Under noise, a slow drift shows only after it has added up, so the oldest values are kept.
            self.known, self.streak = self.known if is_noisy else latest, self.streak + 1
            if self.streak == self._pace()[1]:
                treat_as_drifting(self)
        elif is_noisy:
            self.streak = 0
        else:
            self.next_turn = ENDLESS

    def notify_change(self) -> None:
        self.known, self.readings, self.streak = [], [], 0
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self.points = rescaled(self.points, self.driver.box, (lower, upper))
        super().set_box(lower, upper)

    def _pace(self) -> tuple[int, int]:
        return _IF_NOISY if self.driver.noisy else _IF_EXACT

    def _pause(self) -> None:
        self.readings, self.next_turn = [], self.inner.evaluations + self._pace()[0]
