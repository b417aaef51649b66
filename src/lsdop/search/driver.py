"""The innermost search: it asks and tells a compiled algorithm, and keeps the best point known."""

import math
import sys
from typing import NamedTuple, Self

import numpy as np

from lsdop.algorithms import protocol
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.engine.vectors import WORST
from lsdop.errors import InputError
from lsdop.search.exchange import ASKED, TOLD
from lsdop.search.holder import SHARE_OF_STEP, AlgorithmHolder
from lsdop.search.scaling import Scaling

ENDLESS = 2**62
UNDEFINED = sys.float_info.max  # with the sign of a bad value, it replaces NaN, infinities and None


class OutsidePoint(NamedTuple):
    """A start point, or a point that a wrapper evaluated. It is the solution until the algorithm beats it."""

    point: np.ndarray
    value: float  # greater is better; WORST while it is unknown
    needs_restart: bool  # the algorithm must restart from it at a change, or it would be lost


class Driver(AlgorithmHolder):
    """`ask` and `tell` each make one compiled call of `step`. A hot loop may also call `step` itself."""

    outside: OutsidePoint | None = None
    tolerance = 0.0  # how much two readings of one point may differ
    notice: Warning | InputError | None = None  # shown to the user after the step is complete
    has_warned = False

    # What a wrapper calls on its inner search

    @property
    def driver(self) -> Self:
        return self

    @property
    def evaluations(self) -> int:
        return self.counts[TOLD]

    @property
    def awaited(self) -> int:
        return self.counts[ASKED]

    def allowance(self) -> int:
        return ENDLESS

    def ask(self, most: int = ENDLESS, fill: bool = False) -> np.ndarray:
        """The rows that await values, valid until the next call."""
        self.make_room()
        if fill:
            self.algorithm.batch = most
        told = self.counts[TOLD]
        return self.rows[: self.step(told, told + most)]

    def tell(self, values: np.ndarray) -> None:
        """Take finite values for the first of those rows."""
        self.values[: len(values)] = values
        self.step(self.counts[TOLD] + len(values), 0)

    def placeholders(self) -> np.ndarray:
        """Placeholder values for the rows asked for.

        They equal the best so far, so no row is an improvement.
        """
        best = self.sign * self.exchange.best
        return np.full(self.awaited, best if math.isfinite(best) else 0.0)

    def withdraw(self) -> None:
        if self.awaited:
            self.own()
            self.counts[ASKED] = 0

    def solution(self) -> np.ndarray:
        if outside := self.leading_outside_point():
            return outside.point.copy()
        if not self.algorithm:
            return self.to_box(self.context)
        protocol.control(self.algorithm, protocol.UPDATE_SOLUTION)
        return self.to_box(self.algorithm.solution)

    def value(self) -> float:
        """The value of the solution, or NaN if it is not known."""
        point, value = self.best_known()
        return value if np.array_equal(point, self.solution()) else math.nan

    def deploy(self) -> None:
        if not (self.algorithm or self.outside):
            self.start_from(self.solution())
        self._command(protocol.DEPLOY)

    def notify_change(self) -> None:
        outside = self.leading_outside_point()
        self._command(protocol.FOLLOW_CHANGE)
        if self.algorithm:
            self.algorithm.context_jumped = True
        self.outside = outside and OutsidePoint(outside.point, WORST, False)
        self.exchange.best, self.exchange.worst = WORST, math.inf

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Continue the search from the point of the new box that is nearest to the solution."""
        self.own()
        old, new = self.scaling, Scaling((lower, upper), avoids_edges=self.scaling.avoids_edges)
        solution = new.nearest(self.solution())
        self._use_scaling(new, self.sign, self.evaluations)
        self.outside = OutsidePoint(solution, WORST, False)
        has_same_variables = np.array_equal(old.free, new.free) and old.scale.all() and new.scale.all()
        if self.algorithm and self.handles("bounds") and has_same_variables:
            protocol.control(self.algorithm, protocol.UPDATE_SOLUTION)
            scale, offset = old.scale / new.scale, (old.middle - new.middle) / new.scale
            self.adopt(self.framework.stretched(self.algorithm, scale, offset, self._half_step()))
            return
        seed = int(2**32 * draw_uniforms(self.random.clone(), 1)[0]) + self.evaluations
        self.random = Random.seeded(
            Stream.SOLVER, seed, 0, self.framework.most_draws(self.optimizer, len(new.free))
        )
        self.hints = {name: value for name, value in self.hints.items() if name != "layout"}
        self.start_from(solution)

    def draft(self) -> Self:
        draft = object.__new__(type(self))
        vars(draft).update(vars(self), is_shared=True, notice=None)
        return draft

    def find(self, kind: type) -> None:
        return None

    # The best point known

    def note(self, rows: np.ndarray, values: np.ndarray) -> None:
        """Keep the best of a wrapper's points.

        Offer it to the algorithm too, if it can use outside points.
        """
        signed = self.sign * values
        point, value = rows[signed.argmax()], float(signed.max())
        is_start = self.outside is not None and np.array_equal(point, self.outside.point)
        algorithm = self.algorithm
        if is_start or not (algorithm and self.handles("structure")):
            self.keep_if_best(rows, values, needs_restart=True)
        elif algorithm.knows_value and max(algorithm.context_value, algorithm.offered_value) < value:
            if value < protocol.LARGE and not self.is_uncertain:
                self.own()
                self.algorithm.offered, self.algorithm.offered_value = self.to_cube(point), value
            self.keep_if_best(rows, values)

    def keep_if_best(self, rows: np.ndarray, values: np.ndarray, needs_restart: bool = False) -> None:
        """Keep the best row as the outside point, if it is the best so far.

        Under noise or drift its value may be luck, so it then counts only while no algorithm runs.
        """
        signed, old = self.sign * values, self.outside
        point, value = rows[signed.argmax()], float(signed.max())
        if value > max(self.exchange.best, old.value if old else WORST):
            if old and np.array_equal(point, old.point):
                self.outside = old._replace(value=value)
            elif not (self.algorithm and self.is_uncertain):
                self.outside = OutsidePoint(point.copy(), value, needs_restart)

    def leading_outside_point(self) -> OutsidePoint | None:
        """The outside point, if it is the solution."""
        if not self.outside or self.outside.value < self.exchange.best:
            return None
        if not (self.algorithm and self.evaluations):
            return self.outside
        # If the context vector changes only at a deployment, the solution combines the groups' best points.
        # It is then better than any value told, so the two cannot be compared.
        is_comparable = self.algorithm.moves_context or len(self.groups or ()) == 1
        return self.outside if is_comparable and not (self.is_uncertain or self.framework.max_step) else None

    def best_known(self) -> tuple[np.ndarray, float]:
        """The best known point and its value in this environment. The value is NaN if it is unknown."""
        if outside := self.leading_outside_point():
            point, value = outside.point, outside.value
        elif self.algorithm and self.handles("noise") and (self.is_uncertain or self.scaling.is_identity):
            # Use the algorithm's own estimate. It is also needed in a compiled loop, where the exchange sees
            # no values.
            point, value = self.solution(), max(self.algorithm.context_value, self.algorithm.offered_value)
            value = value if self.algorithm.knows_value and abs(value) <= protocol.LARGE else WORST
        else:
            point, value = self.exchange.best_row, WORST if self.is_uncertain else self.exchange.best
        return point, self.sign * value if abs(value) < UNDEFINED else math.nan

    def is_in_reach(self, points: np.ndarray) -> bool:
        """Whether `max_step` allows these rows now."""
        step = self.framework.max_step
        return not step or bool((abs(points - self.solution()) <= SHARE_OF_STEP * np.array(step)).all())

    def start_from(self, point: np.ndarray, value: float = WORST) -> None:
        """Start the algorithm again from this point, or have it start there once the groups are known."""
        self.context, self.hints = self.to_cube(point), self.hints | {"warm_start": True}
        self.outside = OutsidePoint(point, value, False)
        if self.algorithm:
            self.begin(self.groups)

    def reverse(self) -> None:
        """Switch from maximizing to minimizing, or back."""
        outside = self.leading_outside_point()
        self.own()
        self.exchange.sign, self.exchange.best, self.exchange.worst = -self.sign, WORST, math.inf
        self.outside = outside and outside._replace(value=WORST)

    def warn(self, message: str) -> None:
        """Warn only once, since one cause may show in several ways."""
        if not self.has_warned:
            self.has_warned, self.notice = True, UserWarning(message)

    def _command(self, command: int) -> None:
        """Send DEPLOY or FOLLOW_CHANGE to the algorithm. Both make the solution the context vector."""
        self.own()
        self.counts[ASKED] = 0
        if (outside := self.leading_outside_point()) and outside.needs_restart:
            self.start_from(outside.point, outside.value)
        if self.algorithm:
            protocol.control(self.algorithm, command)
