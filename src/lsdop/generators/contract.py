"""The interface of a generator's component, through which it is summed, changed and partly evaluated."""

from types import SimpleNamespace
from typing import Any, ClassVar

import numpy as np

from lsdop.engine.arrays import Part, lanes_at
from lsdop.engine.jit import compiled, inlined
from lsdop.engine.lanes import Lanes, Mask, first_lane, first_lanes, where
from lsdop.engine.random import Random
from lsdop.engine.structs import Floats, Ints, Matrix, Struct, zeros


class Component(Struct):
    """One term of a landscape's weighted sum, whose greatest value is the greatest of `heights`."""

    DRAWN: ClassVar[tuple[str, ...]] = ("weight", "variables")  # the fields that are drawn once per run
    CHANGING: ClassVar[tuple[str, ...]]  # all others that decide a value

    weight: float
    variables: Ints
    heights: Floats

    def begin(self, ranges: Any, random: Random) -> None:
        """Draw the first environment."""
        raise NotImplementedError

    def change(self, ranges: Any, random: Random) -> None:
        raise NotImplementedError

    def piece(self, index: int, rows: np.ndarray, varied: np.ndarray, fixed: np.ndarray) -> "Piece":
        """In Python: what evaluates this component for batches that hold its `varied` variables in `rows`."""
        return CopyingPiece(component=index, rows=rows, varied=varied, fixed=fixed, held=zeros(len(fixed)))

    def drawn(self) -> dict[str, Any]:
        """In Python: what it draws once per run."""
        return {name: np.array(getattr(self, name)).tolist() for name in self.DRAWN}

    def changing(self) -> list[np.ndarray]:
        """In Python: all else that decides a value, as views that follow each change."""
        return [getattr(self, name) for name in self.CHANGING]

    def view(self) -> Any:
        """In Python: copies of the parameters, for analysis."""
        return SimpleNamespace(**{name: np.array(getattr(self, name)) for name in self.DRAWN + self.CHANGING})


class Piece(Struct):
    """A component as a function of one group of variables. The others are fixed at the context vector."""

    GROUP: ClassVar[Any] = None  # a subclass of `evaluation.Group` that sums such pieces faster

    component: int
    rows: Ints  # where a batch holds each varied variable
    varied: Ints  # their places in the component
    fixed: Ints  # the places of the other variables

    def focus(self, component: Any, context: Floats) -> None:
        """Update the piece for the current environment and context vector."""
        raise NotImplementedError

    def values(
        self, component: Any, points: Matrix, part: Part, used: Mask, guesses: Ints, slot: int
    ) -> Lanes:
        """The weighted values of eight points. `guesses[slot]` remembers a peak that is likely to win."""
        raise NotImplementedError

    @inlined
    def value(self, component: Any, points: Matrix, guesses: Ints, slot: int) -> float:
        """The value of the first point only, with the same bits as `values` gives."""
        return self._first_value(component, points, guesses, slot)

    @inlined
    def _first_value(self, component: Any, points: Matrix, guesses: Ints, slot: int) -> float:
        return first_lane(self.values(component, points, lanes_at(0), first_lanes(1), guesses, slot))


class CopyingPiece(Piece):
    """Copies whole points into the component's `points`, and calls its `values(used, guesses, slot)`."""

    held: Floats  # the values of the fixed variables

    @compiled
    def focus(self, component: Any, context: Floats) -> None:
        for j in range(len(self.fixed)):
            self.held[j] = context[component.variables[self.fixed[j]]]

    @inlined
    def values(
        self, component: Any, points: Matrix, part: Part, used: Mask, guesses: Ints, slot: int
    ) -> Lanes:
        x, lanes = component.points, lanes_at(0)
        for j in range(len(self.varied)):
            x[self.varied[j], lanes] = points[self.rows[j], part]
        for j in range(len(self.fixed)):
            x[self.fixed[j], lanes] = self.held[j]
        return where(used, component.weight * component.values(used, guesses, slot), 0.0)
