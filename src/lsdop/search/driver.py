"""The innermost search: a compiled algorithm, which works in a cube that stands for the user's box."""

import math
import sys
from collections.abc import Callable
from copy import copy
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from lsdop.algorithms import protocol
from lsdop.algorithms.protocol import Algorithm, PopulationView
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.engine.structs import zeros
from lsdop.engine.vectors import WORST
from lsdop.errors import InputError
from lsdop.inputs import free_variables
from lsdop.optimizers.population import NOMINAL_RANGE, OptimizerSettings
from lsdop.search import exchange
from lsdop.search.exchange import ASKED, TOLD, Exchange
from lsdop.settings import FrameworkSettings
from lsdop.states import filled

NOMINAL_BOUNDS = (-NOMINAL_RANGE / 2, NOMINAL_RANGE / 2)
ENDLESS = 2**62
UNDEFINED = sys.float_info.max  # with the worse sign, it stands for a value that is no finite number
_ULP = 2.0**-52
_Box = tuple[np.ndarray, np.ndarray]


class Driver:
    """`ask` and `tell` are each one compiled call of `step`, which a hot loop may also make itself.

    Those calls cannot be interrupted, so drafts share the compiled state. Any other change to it comes after
    `own`. `cube` is the box itself if that is a cube already, and a compiled loop is to work in it.
    """

    def __init__(
        self,
        framework: FrameworkSettings,
        optimizer: OptimizerSettings | None,
        box: _Box,
        maximize: bool = True,
        seed: int = 0,
        run: int = 0,
        cube: tuple[float, float] | None = None,
    ) -> None:
        self.framework, self.optimizer, self.cube, self.in_cube = (
            framework,
            optimizer,
            cube or NOMINAL_BOUNDS,
            bool(cube),
        )
        self.algorithm: Any = None  # until the groups are known
        self.groups: list[list[int]] | None = None  # that it searches
        self.hints: dict[str, Any] = {}  # further arguments of its assembly
        self.tolerance = 0.0  # how much two readings of one point may differ
        self.notice: Warning | InputError | None = None  # for the user, once the step stands
        self.is_shared = self.avoids_edges = self.has_warned = False
        self._map_onto(box, 1.0 if maximize else -1.0)
        self.random = Random.seeded(Stream.SOLVER, seed, run, framework.most_draws(optimizer, len(self.free)))
        self.context = self.cube[0] + (self.cube[1] - self.cube[0]) * draw_uniforms(
            self.random, len(self.free)
        )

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
        count = self.step(told, told + most)
        return self.rows[:count]

    def tell(self, values: np.ndarray) -> None:
        """Take finite values for the first of those rows."""
        self.values[: len(values)] = values
        self.step(self.counts[TOLD] + len(values), 0)

    def solution(self) -> np.ndarray:
        if self.keeps_outside_point():
            return self.exchange.best_row.copy()
        if not self.algorithm:
            return self.to_box(self.context)
        protocol.control(self.algorithm, protocol.UPDATE_SOLUTION)
        return self.to_box(self.algorithm.solution)

    def value(self) -> float:
        """Of the solution, or NaN if it is not known."""
        point, value = self.best_known()
        return value if np.array_equal(point, self.solution()) else math.nan

    def deploy(self) -> None:
        self.own()
        self.counts[ASKED] = 0
        self._start_from_outside_point()
        if self.algorithm:
            protocol.control(self.algorithm, protocol.DEPLOY)

    def notify_change(self) -> None:
        self.own()
        self.counts[ASKED] = 0
        if self.algorithm:
            self._start_from_outside_point()
            protocol.control(self.algorithm, protocol.FOLLOW_CHANGE)
            self.algorithm.context_jumped, self.exchange.best_is_outside = True, False
        self.exchange.best = WORST

    def set_box(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """The search goes on from the point of the new box that is nearest to the solution."""
        self.own()
        old, solution = self.exchange, self.solution().clip(lower, upper)
        self._map_onto((lower, upper), old.sign)
        new, self.counts[TOLD] = self.exchange, old.counts[TOLD]
        if (
            self.algorithm
            and self.handles("bounds")
            and np.array_equal(old.free, new.free)
            and new.scale.all()
        ):
            scale, offset = old.scale / new.scale, (old.middle - new.middle) / new.scale
            self._adopt(self.framework.stretched(self.algorithm, scale, offset, self._half_step()))
            return
        most_draws = self.framework.most_draws(self.optimizer, len(self.free))
        self.random = Random.seeded(Stream.SOLVER, self.counts[TOLD], 0, most_draws)
        self.hints = {name: value for name, value in self.hints.items() if name != "layout"}
        self.start_from(solution)
        if self.algorithm:
            self.begin(self.groups)

    def draft(self) -> Self:
        draft = copy(self)
        draft.is_shared, draft.notice = True, None
        return draft

    def find(self, kind: type) -> None:
        return None

    # What wrappers call on the driver

    def handles(self, feature: str) -> bool:
        return feature in self.framework.handles

    @property
    def noisy(self) -> bool:
        return bool(self.algorithm.noisy if self.algorithm else self.hints.get("noisy"))

    @property
    def drifting(self) -> bool:
        return bool(self.hints.get("drifting"))

    def own(self) -> None:
        """Stop sharing the compiled state with the search that this is a draft of."""
        if self.is_shared:
            self.exchange, self.is_shared = self.exchange.clone(), False
            self._connect(self.algorithm and self.algorithm.clone())

    def begin(self, groups: list[list[int]] | None) -> None:
        """Start the algorithm, with one group if none are given."""
        self.own()
        self.groups, self.counts[ASKED] = groups or [list(range(len(self.box[0])))], 0
        algorithm = self._assemble()
        protocol.control(algorithm, protocol.START)
        self._adopt(algorithm)

    def regroup(self, groups: list[list[int]], layout: Any) -> None:
        """For an algorithm that handles "structure". It goes on from where it is."""
        self.own()
        self.groups, self.counts[ASKED] = groups, 0
        self.hints = self.hints | {"layout": layout, "noisy": self.noisy}
        self._adopt(self.framework.regrouped(self.algorithm, self._assemble()))

    def start_from(self, point: np.ndarray) -> None:
        """For the next `begin`. Until something better is found, the point is the solution."""
        self.own()
        self.context, self.hints = self.to_cube(point), self.hints | {"warm_start": True}
        self.exchange.best_row, self.exchange.best_is_outside = point, True

    def hint(self, **hints: Any) -> None:
        self.own()
        self.hints = self.hints | hints
        for name, value in hints.items() if self.algorithm else ():
            setattr(self.algorithm, name, value)

    def note(self, rows: np.ndarray, values: np.ndarray) -> None:
        """Keep the best of the points that a wrapper has evaluated. Under noise or drift it may be luck."""
        signed = self.exchange.sign * values
        best = int(signed.argmax())
        if signed[best] <= self.exchange.best or (self.algorithm and (self.noisy or self.drifting)):
            return
        takes_offers = self.algorithm and self.handles("structure")
        if takes_offers and not (self.algorithm.knows_value and signed[best] > self.algorithm.context_value):
            return
        self.own()
        self.exchange.best, self.exchange.best_row, self.exchange.best_is_outside = (
            signed[best],
            rows[best],
            True,
        )
        if takes_offers and signed[best] < protocol.LARGE:
            self.algorithm.offered, self.algorithm.offered_value = self.to_cube(rows[best]), signed[best]

    def best_known(self) -> tuple[np.ndarray, float]:
        """A good point with its value in this environment, which is NaN if there is none."""
        point, value = self.exchange.best_row, self.exchange.best
        if self.algorithm and self.handles("noise") and (self.noisy or self.drifting or self.in_cube):
            known = self.algorithm.knows_value and not self.keeps_outside_point()
            point, value = self.solution(), self.algorithm.context_value if known else WORST
            value = value if abs(value) <= protocol.LARGE else WORST
        elif self.algorithm and (self.noisy or self.drifting):
            value = WORST
        return point, self.exchange.sign * value if abs(value) < UNDEFINED else math.nan

    def keeps_outside_point(self) -> bool:
        """Whether the solution is a point that the algorithm has not evaluated."""
        if not (self.exchange.best_is_outside and self.algorithm):
            return self.exchange.best_is_outside
        if not self.counts[TOLD]:
            return True
        # Where the context vector waits for a deployment, the solution is better than the values told.
        is_comparable = self.algorithm.moves_context or len(self.groups or ()) == 1
        return is_comparable and not (self.noisy or self.drifting)

    def warn(self, message: str) -> None:
        """Only the first time, since one cause may show in several ways."""
        if not self.has_warned:
            self.has_warned, self.notice = True, UserWarning(message)

    def withdraw(self) -> None:
        self.counts[ASKED] = 0

    def stop(self) -> None:
        """Drop the algorithm, until `begin` brings new groups."""
        self.groups = None
        self._connect(None)

    def make_room(self) -> None:
        if self.algorithm.needs_room:
            self._adopt(self.algorithm.with_room())

    def reverse(self) -> None:
        """From maximizing to minimizing, or back."""
        self.own()
        self.exchange.sign, self.exchange.best = -self.exchange.sign, WORST

    def keep_off_edges(self) -> None:
        """Stop a few roundings short of each bound, where a logarithm or a quotient may be undefined."""
        self.own()
        lower, upper = self.box[0][self.free], self.box[1][self.free]
        extent = upper - lower
        below, above = (np.minimum(_ULP * np.maximum(4 * abs(x), extent), extent / 4) for x in (lower, upper))
        self.exchange.lower, self.exchange.upper = lower + below, upper - above
        self.avoids_edges = True

    def to_box(self, nominal: np.ndarray) -> np.ndarray:
        """A complete solution for a point of the cube, or for each row."""
        if len(self.free) == len(self.box[0]):
            return nominal.copy() if self.in_cube else self.exchange.to_box(nominal)
        points = np.tile(self.box[0], (*nominal.shape[:-1], 1))
        points[..., self.free] = self.exchange.to_box(nominal)
        return points

    def to_cube(self, points: np.ndarray) -> np.ndarray:
        scale = self.exchange.scale
        nominal = (points[..., self.free] - self.exchange.middle) / np.where(scale > 0, scale, 1.0)
        return np.clip(nominal, *self.cube)

    def free_groups(self) -> list[list[int]]:
        """The groups in terms of the cube's variables."""
        place = {variable: j for j, variable in enumerate(self.free.tolist())}
        groups = ([place[variable] for variable in group if variable in place] for group in self.groups or ())
        kept = [group for group in groups if group]
        # Groups of one size in a row make the branches predictable.
        return sorted(kept, key=len) if self.in_cube or self.handles("structure") else kept

    def views(self) -> list[PopulationView]:
        """The populations, in the user's terms."""
        return [
            view._replace(
                variables=self.free[view.variables],
                positions=self.exchange.to_box(np.asarray(view.positions), view.variables),
                best=self.exchange.to_box(view.best, view.variables),
                value=self.exchange.sign * view.value if np.isfinite(view.value) else np.nan,
            )
            for view in (self.algorithm.views() if self.algorithm else ())
        ]

    def state(self) -> dict[str, Any]:
        names = (
            "random",
            "context",
            "algorithm",
            "groups",
            "hints",
            "tolerance",
            "avoids_edges",
            "has_warned",
        )
        kept = ("best", "best_row", "best_is_outside", "counts")
        return {name: getattr(self, name) for name in names} | {
            name: getattr(self.exchange, name) for name in kept
        }

    def resume(self, state: dict[str, Any]) -> None:
        """In place of `begin`."""
        self.random, self.context = filled(self.random, state["random"]), state["context"]
        self.groups, self.hints, self.tolerance = state["groups"], state["hints"], state["tolerance"]
        self.has_warned = state["has_warned"]
        for name in ("best", "best_row", "best_is_outside", "counts"):
            setattr(self.exchange, name, state[name])
        if state["avoids_edges"]:
            self.keep_off_edges()
        if self.groups:
            self._adopt(filled(self._assemble(), state["algorithm"]))
        if self.counts[ASKED]:
            self.ask(self.counts[ASKED])

    @cached_property
    def step(self) -> Callable[[int, int], int]:
        """`exchange.step`, bound once: an entry takes a microsecond to choose its machine code."""
        return partial(
            exchange.step.bound(self.algorithm, self.exchange, 0, 0), self.algorithm, self.exchange
        )

    def _map_onto(self, box: _Box, sign: float) -> None:
        self.box, self.free = box, free_variables(*box)
        lower, upper = box[0][self.free], box[1][self.free]
        scale = (upper - lower) / (self.cube[1] - self.cube[0])
        self.exchange = Exchange(
            sign=sign,
            best=WORST,
            best_row=box[0],
            counts=zeros(2),
            free=self.free,
            lower=lower,
            upper=upper,
            middle=0 * lower if self.in_cube else lower + (upper - lower) / 2,
            scale=scale,
            context=box[0],
            rows=zeros(1, len(box[0])),
            values=zeros(1),
        )
        self._connect(self.algorithm)
        if self.avoids_edges:
            self.keep_off_edges()

    def _half_step(self) -> np.ndarray:
        """A little less than half of `max_step`, in the cube."""
        step, scale = np.broadcast_to(self.framework.max_step or 0, len(self.box[0])), self.exchange.scale
        return (
            0.499 * step[self.free] / np.where(scale > 0, scale, 1.0)
            if self.framework.max_step
            else scale[:0]
        )

    def _start_from_outside_point(self) -> None:
        """An algorithm that takes no offers would forget that point. It has found nothing better so far."""
        if not self.keeps_outside_point() or (self.algorithm and self.handles("structure")):
            return
        point = self.exchange.best_row.copy()
        if not (self.hints.get("warm_start") and np.array_equal(self.to_cube(point), self.context)):
            self.start_from(point)
            if self.algorithm:
                self.begin(self.groups)

    def _assemble(self) -> Algorithm:
        groups = self.free_groups()
        protocol.check_memory(self.framework, self.optimizer, [len(group) for group in groups])
        shared = {"context": self.context, "solution": self.context, "random": self.random} | self.hints
        if self.framework.max_step:
            shared["half_step"] = self._half_step()
        return self.framework.assemble(self.optimizer, groups, self.cube, **shared)

    def _adopt(self, algorithm: Algorithm) -> None:
        if (most := len(algorithm.values)) != len(self.values):
            self.exchange = self.exchange.replace(rows=zeros(most, len(self.box[0])), values=zeros(most))
        self._connect(algorithm)

    def _connect(self, algorithm: Algorithm | None) -> None:
        """A Struct's fields take a microsecond to read, so the hot loop gets these directly."""
        self.algorithm, self.rows, self.values = algorithm, self.exchange.rows, self.exchange.values
        self.counts: Any = memoryview(self.exchange.counts)
        vars(self).pop("step", None)
