"""Holds a compiled algorithm: builds it for a set of groups, and connects it to rows in the user's box."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from lsdop.algorithms import protocol
from lsdop.algorithms.protocol import Algorithm, PopulationView
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.engine.structs import zeros
from lsdop.optimizers.population import OptimizerSettings
from lsdop.search import exchange
from lsdop.search.exchange import ASKED, Exchange
from lsdop.search.scaling import Box, Scaling
from lsdop.settings import FrameworkSettings

# An algorithm stays within this fraction of `max_step` of its context vector. So the rest of a batch is still
# within `max_step` when one of its points becomes the solution.
SHARE_OF_STEP = 0.499


class AlgorithmHolder:
    """Drafts of a search share the compiled state, which is safe because `step` cannot be interrupted.

    Call `own` before any other change to that state.
    """

    scaling: Scaling
    exchange: Exchange
    box: Box  # these three are copied from `scaling`
    cube: tuple[float, float]
    free: np.ndarray

    def __init__(
        self,
        framework: FrameworkSettings,
        optimizer: OptimizerSettings | None,
        scaling: Scaling,
        maximize: bool = True,
        seed: int = 0,
        run: int = 0,
    ) -> None:
        self.framework, self.optimizer = framework, optimizer
        self.algorithm: Any = None  # None until the groups are known
        self.groups: list[list[int]] | None = None  # the groups that the algorithm searches
        self.hints: dict[str, Any] = {}  # extra arguments for `framework.assemble`
        self.is_shared = False
        self._use_scaling(scaling, 1.0 if maximize else -1.0, told=0)
        self.random = Random.seeded(Stream.SOLVER, seed, run, framework.most_draws(optimizer, len(self.free)))
        lower, upper = self.cube
        self.context = lower + (upper - lower) * draw_uniforms(self.random, len(self.free))  # starts random

    # What is known of the objective

    @property
    def sign(self) -> float:
        """1 when maximizing, -1 when minimizing."""
        return self.exchange.sign

    @property
    def noisy(self) -> bool:
        return bool(self.algorithm.noisy if self.algorithm else self.hints.get("noisy"))

    @property
    def drifting(self) -> bool:
        return bool(self.hints.get("drifting"))

    @property
    def is_uncertain(self) -> bool:
        return self.drifting or self.noisy

    def hint(self, **hints: Any) -> None:
        self.own()
        self.hints = self.hints | hints
        for name, value in hints.items() if self.algorithm else ():
            setattr(self.algorithm, name, value)

    def keep_off_edges(self) -> None:
        self.own()
        self.scaling = self.scaling.off_edges()
        self.exchange.lower, self.exchange.upper = self.scaling.lower, self.scaling.upper

    # Starting and replacing the algorithm

    def handles(self, feature: str) -> bool:
        return feature in self.framework.handles

    def begin(self, groups: list[list[int]] | None) -> None:
        """Start the algorithm, with one group if none are given."""
        self.own()
        self.groups, self.counts[ASKED] = groups or [list(range(len(self.box[0])))], 0
        algorithm = self.assemble()
        protocol.control(algorithm, protocol.START)
        self.adopt(algorithm)

    def regroup(self, groups: list[list[int]], layout: Any) -> None:
        """Give new groups to an algorithm that handles "structure". It keeps its progress."""
        self.own()
        self.groups, self.counts[ASKED] = groups, 0
        self.hints = self.hints | {"layout": layout, "noisy": self.noisy}
        self.adopt(self.framework.regrouped(self.algorithm, self.assemble()))

    def stop(self) -> None:
        """Drop the algorithm, until `begin` brings new groups."""
        self.groups = None
        self._connect(None)

    def make_room(self) -> None:
        if self.algorithm.needs_room:
            self.adopt(self.algorithm.with_room())

    def own(self) -> None:
        """Copy the compiled state, if this draft still shares it with the original search."""
        if self.is_shared:
            self.exchange, self.is_shared = self.exchange.clone(), False
            self._connect(self.algorithm and self.algorithm.clone())

    def free_groups(self) -> list[list[int]]:
        """The groups in terms of the cube's variables."""
        place = {variable: j for j, variable in enumerate(self.free.tolist())}
        groups = ([place[variable] for variable in group if variable in place] for group in self.groups or ())
        kept = [group for group in groups if group]
        # With groups of equal size next to each other, the processor predicts branches better.
        return sorted(kept, key=len) if self.scaling.is_identity or self.handles("structure") else kept

    def assemble(self) -> Algorithm:
        """A blank algorithm for `groups`."""
        groups = self.free_groups()
        protocol.check_memory(self.framework, self.optimizer, [len(group) for group in groups])
        shared = {"context": self.context, "solution": self.context, "random": self.random} | self.hints
        if self.framework.max_step:
            shared["half_step"] = self._half_step()
        return self.framework.assemble(self.optimizer, groups, self.cube, **shared)

    def adopt(self, algorithm: Algorithm) -> None:
        if (most := len(algorithm.values)) != len(self.values):
            self.exchange = self.exchange.replace(rows=zeros(most, len(self.box[0])), values=zeros(most))
        self._connect(algorithm)

    def views(self) -> list[PopulationView]:
        """The populations, with the user's coordinates and sign."""
        return [
            view._replace(
                variables=self.free[view.variables],
                positions=self.scaling.part_to_box(np.asarray(view.positions), view.variables),
                best=self.scaling.part_to_box(view.best, view.variables),
                value=self.sign * view.value if np.isfinite(view.value) else np.nan,
            )
            for view in (self.algorithm.views() if self.algorithm else ())
        ]

    def to_box(self, nominal: np.ndarray) -> np.ndarray:
        return self.scaling.to_box(nominal)

    def to_cube(self, points: np.ndarray) -> np.ndarray:
        return self.scaling.to_cube(points)

    @cached_property
    def step(self) -> Callable[[int, int], int]:
        """`exchange.step`, bound once: an entry takes a microsecond to choose its machine code."""
        return partial(
            exchange.step.bound(self.algorithm, self.exchange, 0, 0), self.algorithm, self.exchange
        )

    def _half_step(self) -> np.ndarray:
        if not self.framework.max_step:
            return np.empty(0)
        step = np.broadcast_to(self.framework.max_step, len(self.box[0]))
        return self.scaling.lengths_in_cube(SHARE_OF_STEP * step[self.free])

    def _use_scaling(self, scaling: Scaling, sign: float, told: int) -> None:
        self.scaling, self.box, self.cube, self.free = scaling, scaling.box, scaling.cube, scaling.free
        self.exchange = exchange.blank_exchange(scaling, sign, told)
        self._connect(self.algorithm)

    def _connect(self, algorithm: Algorithm | None) -> None:
        """Keep direct references for the hot loop, since reading a Struct's field takes a microsecond."""
        self.algorithm, self.rows, self.values = algorithm, self.exchange.rows, self.exchange.values
        self.counts: Any = memoryview(self.exchange.counts)
        vars(self).pop("step", None)
