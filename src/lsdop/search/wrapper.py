"""The base class of wrappers. A wrapper takes turns with the search inside it, and forwards other calls."""

from dataclasses import dataclass, field
from typing import Any, Self, TypeVar

import numpy as np

from lsdop.search.driver import ENDLESS, Driver

Kind = TypeVar("Kind")
NO_ROWS = np.empty((0, 0))


@dataclass(eq=False)
class Wrapper:
    """A subclass defines when its turn comes (`wait`), its points (`rows`) and their use (`learn`).

    Fields are replaced, never modified in place. So a shallow copy works as a draft: a step changes the copy,
    which is then kept or dropped as a whole. While it is the driver's turn, no wrapper changes.
    """

    spent: int = field(default=0, kw_only=True)  # evaluations that did not reach the inner search
    asked: np.ndarray = field(default_factory=lambda: NO_ROWS, kw_only=True)  # its rows that await values

    def around(self, inner: Any) -> Self:
        self.inner = inner
        self.driver: Driver = inner.driver
        return self

    def wait(self) -> int:
        """How many evaluations the inner search may make before this wrapper's turn."""
        return ENDLESS

    def rows(self) -> np.ndarray:
        """The points to evaluate in this wrapper's turn. Asking again gives the same points."""
        raise NotImplementedError

    def learn(self, rows: np.ndarray, values: np.ndarray) -> None:
        """Take the values of the first few of those points."""
        raise NotImplementedError

    def expected(self) -> list[float]:
        """Placeholder values for those points that would trigger nothing, such as a detected change."""
        return [0.0] * len(self.asked)

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        """At most `most` rows. With `fill`, exactly `most`: the inner search supplies the rest."""
        if (wait := self.wait()) > 0:
            self.asked = NO_ROWS
            return self.inner.ask(most if fill else min(most, wait), fill)
        self.asked = self.rows()[:most]
        if fill and len(self.asked) < most:
            return np.vstack([self.asked, self.inner.ask(most - len(self.asked), True)])
        return self.asked

    def tell(self, values: np.ndarray) -> None:
        """Take the values of the first few rows asked for."""
        rows, self.asked = self.asked[: len(values)], NO_ROWS
        rest = values[len(rows) :]
        if len(rows):
            if self.inner.awaited:
                # Without its own copy, an interrupt could leave the inner search told but not this wrapper.
                self.driver.own()
            self.spent += len(rows)
            self.learn(rows, values[: len(rows)])
        if len(rest) and self.inner.awaited:
            self.inner.tell(rest)
        else:
            self.spent += len(rest)  # a change or new groups cancelled those rows
            self.inner.withdraw()

    def placeholders(self) -> np.ndarray:
        """Placeholder values for the rows asked for. `Lookahead` uses them to predict the next rows."""
        return np.array(self.expected()[: len(self.asked)]) if len(self.asked) else self.inner.placeholders()

    def own_rows(self) -> np.ndarray:
        """The rows that await values, if a wrapper asked for them."""
        return self.asked if len(self.asked) or self.inner is self.driver else self.inner.own_rows()

    def withdraw(self) -> None:
        self.asked = NO_ROWS
        self.inner.withdraw()

    def allowance(self) -> int:
        """How many evaluations the driver may make before any wrapper's turn."""
        return 0 if len(self.asked) else min(self.wait(), self.inner.allowance())

    @property
    def awaited(self) -> int:
        """How many rows await values."""
        return len(self.asked) + self.inner.awaited

    @property
    def evaluations(self) -> int:
        return self.spent + self.inner.evaluations

    def solution(self) -> np.ndarray:
        return self.inner.solution()

    def value(self) -> float:
        return self.inner.value()

    def deploy(self) -> None:
        self.asked = NO_ROWS
        self.inner.deploy()

    def notify_change(self) -> None:
        self.asked = NO_ROWS
        self.inner.notify_change()

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Change the bounds. The caller must call `notify_change` next."""
        self.inner.set_box(lower, upper)

    def draft(self) -> Self:
        draft = object.__new__(type(self))
        vars(draft).update(vars(self))
        return draft.around(self.inner.draft())

    def find(self, kind: type[Kind]) -> Kind | None:
        """The wrapper of this class, from here inward."""
        return self if isinstance(self, kind) else self.inner.find(kind)

    def get(self, kind: type[Kind]) -> Kind:
        """Like `find`, for a wrapper that every search has."""
        found = self.find(kind)
        assert found
        return found
