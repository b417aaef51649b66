"""Batches of a fixed size."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lsdop.search.detection import ChangeDetection
from lsdop.search.driver import ENDLESS
from lsdop.search.wrapper import NO_ROWS, Wrapper


@dataclass(eq=False)
class FixedBatches(Wrapper):
    """Makes the inner search fill each batch, and passes on a batch's values only when all have come."""

    size: int
    points: np.ndarray = field(default_factory=lambda: NO_ROWS)  # the current batch
    values: list[float] = field(default_factory=list)  # the values told so far

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        """The rest of the current batch or, with `fill`, a whole new batch."""
        if fill and self.values:
            self._end_batch()
        if not len(self.points):
            self.points = self.inner.ask(self.size, fill=True).copy()
        self.asked = self.points[len(self.values) :][:most]
        return self.asked

    def tell(self, values: np.ndarray) -> None:
        self.values, self.asked = self.values + values.tolist(), NO_ROWS
        if len(self.values) == self.size:
            self._end_batch()

    def allowance(self) -> int:
        return 0

    @property
    def awaited(self) -> int:
        return len(self.asked)

    @property
    def evaluations(self) -> int:
        return super().evaluations + len(self.values)

    def solution(self) -> np.ndarray:
        return self._with_values_so_far().solution()

    def value(self) -> float:
        return self._with_values_so_far().value()

    def deploy(self) -> None:
        self._end_batch()
        super().deploy()

    def notify_change(self) -> None:
        self._end_batch()
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self._end_batch()
        super().set_box(lower, upper)

    def _end_batch(self) -> None:
        values, self.points, self.values = self.values, NO_ROWS, []
        if values:
            # Without its own copy, an interrupt could leave the inner search told but the batch still open.
            self.driver.own()
            self.inner.tell(np.array(values))

    def _with_values_so_far(self) -> Any:
        """A search that also knows the values of the unfinished batch, since one of them may be the best."""
        if not self.values:
            return self.inner
        driver, rows = self.driver.draft(), self.points[: len(self.values)]
        if (driver.outside or driver.evaluations) and math.isnan(self.inner.value()):
            # After a change, rows can be compared with the solution only once it has been evaluated again.
            is_read = (rows == self.inner.solution()).all(axis=1).any()
            if not is_read:
                return self.inner
        driver.keep_if_best(rows, np.array(self.values))
        return driver if driver.leading_outside_point() else self.inner


@dataclass(eq=False)
class Lookahead(Wrapper):
    """Fills batches for a published algorithm, whose populations take turns in a fixed order.

    A copy of the search predicts the next rows, assuming that no point is an improvement. Their values are
    used as long as the real search asks for the same points. The rest are discarded.
    """

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        if not self.driver.algorithm:
            return self.inner.ask(most, fill)  # a decomposition fills its own batches
        copy, parts, left = self.inner.draft(), [], most
        copy.driver.own()
        while left:
            parts.append(copy.ask(left).copy())
            left -= len(parts[-1])
            copy.tell(copy.placeholders())
        self.asked = np.vstack(parts)
        return self.asked

    def tell(self, values: np.ndarray) -> None:
        if not len(self.asked):
            self.inner.tell(values)
            return
        rows, self.asked = self.asked[: len(values)], NO_ROWS
        while len(rows):
            wanted = self.inner.ask(len(rows))
            count = int(np.logical_and.accumulate((wanted == rows[: len(wanted)]).all(axis=1)).sum())
            if not count:
                self._discard(rows, values)
                return
            self.inner.tell(values[:count])
            rows, values = rows[count:], values[count:]

    def _discard(self, rows: np.ndarray, values: np.ndarray) -> None:
        self.inner.withdraw()
        self.driver.keep_if_best(rows, values)
        self.spent += len(rows)
        self.get(ChangeDetection).next_check -= len(rows)
