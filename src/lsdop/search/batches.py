"""Batches of a fixed size."""

from dataclasses import dataclass, field

import numpy as np

from lsdop.search.driver import ENDLESS
from lsdop.search.wrapper import NO_ROWS, Wrapper


@dataclass(eq=False)
class FixedBatches(Wrapper):
    """Has the inner search fill each batch. Its values are passed on together, however they come in."""

    size: int
    values: list[float] = field(default_factory=list)  # of the first rows of the batch under way
    is_asked: bool = False  # the rest of that batch awaits its values

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        """The rest of the batch under way or, with `fill`, a whole batch."""
        if fill:
            self._pass_on()
        if self.values:
            self.is_asked = True
        return self.inner.ask(self.size, True)[len(self.values) :][:most]

    def tell(self, values: np.ndarray) -> None:
        if not self.values and len(values) == self.size:
            self.inner.tell(values)
            return
        rows = self.inner.ask(self.size, True)[len(self.values) :]
        self.driver.note(rows[: len(values)].copy(), values)
        self.values, self.is_asked = self.values + values.tolist(), False
        if len(self.values) == self.size:
            self._pass_on()

    def allowance(self) -> int:
        return 0

    @property
    def awaited(self) -> int:
        return (self.size - len(self.values)) * self.is_asked if self.values else self.inner.awaited

    @property
    def evaluations(self) -> int:
        return super().evaluations + len(self.values)

    def deploy(self) -> None:
        self._pass_on()
        super().deploy()

    def notify_change(self) -> None:
        self._pass_on()
        super().notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        self._pass_on()
        super().set_box(lower, upper)

    def _pass_on(self) -> None:
        if self.values:
            self.driver.own()
            values, self.values = self.values, []
            self.inner.tell(np.array(values))


@dataclass(eq=False)
class Lookahead(Wrapper):
    """Fills batches for a published algorithm, whose populations take turns in a fixed order.

    A copy of the algorithm shows the turns that would come next if no point were an improvement. Their values
    are used for as long as the algorithm really asks for those points.
    """

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        if len(self.asked) != most:
            copy, parts, left = self.driver.draft(), [], most
            copy.own()
            while left:
                parts.append(copy.ask(left).copy())
                left -= len(parts[-1])
                best = copy.exchange.sign * copy.exchange.best
                copy.tell(np.full(len(parts[-1]), best if np.isfinite(best) else 0.0))
            self.asked = np.vstack(parts)
        return self.asked

    def tell(self, values: np.ndarray) -> None:
        self.driver.own()
        rows, self.asked = self.asked[: len(values)], NO_ROWS
        while len(rows):
            wanted = self.driver.ask(len(rows))
            count = int(np.logical_and.accumulate((wanted == rows[: len(wanted)]).all(axis=1)).sum())
            if not count:
                self.driver.note(rows, values)
                self.driver.withdraw()
                break
            self.driver.tell(values[:count])
            rows, values = rows[count:], values[count:]
        self.spent += len(rows)
