"""Points that are evaluated before any other, such as `x0`."""

from dataclasses import dataclass, field

import numpy as np

from lsdop.search.driver import ENDLESS
from lsdop.search.wrapper import NO_ROWS, Wrapper


@dataclass(eq=False)
class FirstPoints(Wrapper):
    """Evaluates the given points first.

    It also takes the values that an old pickle still waits for. Their rows were not stored, so they are only
    counted.
    """

    points: np.ndarray = field(default_factory=lambda: NO_ROWS)

    def wait(self) -> int:
        return 0 if len(self.points) else ENDLESS

    def rows(self) -> np.ndarray:
        return self.points

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        if len(self.points):
            self.driver.note(rows, values)
        self.points = self.points[len(rows) :]

    def notify_change(self) -> None:
        if self.evaluations:
            self.points = NO_ROWS
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        super().set_box(lower, upper)
        self.points = self.driver.solution()[None] if len(self.points) else NO_ROWS
