"""A framework's life, under either driver: from its groups, through deployments and changes."""

from typing import Any

import numpy as np

from lsdop.algorithms import protocol
from lsdop.engine.random import Random, Stream, draw_uniforms
from lsdop.inputs import free_variables
from lsdop.optimizers.population import OptimizerSettings
from lsdop.settings import FrameworkSettings
from lsdop.states import filled


class LifeCycle:
    """The algorithm searches a cube of `bounds`, which stands for `box`."""

    def __init__(
        self,
        framework: FrameworkSettings,
        optimizer: OptimizerSettings | None,
        box: tuple[np.ndarray, np.ndarray],
        bounds: tuple[float, float],
        seed: int,
        run: int,
    ) -> None:
        self.framework, self.optimizer, self.box, self.bounds = framework, optimizer, box, bounds
        self.free = free_variables(*box)  # the cube has only these
        dimension = len(self.free)
        self.random = Random.seeded(Stream.SOLVER, seed, run, framework.most_draws(optimizer, dimension))
        self.context = bounds[0] + (bounds[1] - bounds[0]) * draw_uniforms(self.random, dimension)
        self.algorithm: Any = None  # once the groups are known
        self.groups: list[list[int]] | None = None
        self.hints: dict[str, Any] = {}  # fields of `Algorithm`

    def begin(self, groups: list[list[int]] | None) -> None:
        """Start the search, with one group if none are given."""
        groups = groups or [list(range(len(self.box[0])))]
        algorithm = self._assemble(groups)
        protocol.control(algorithm, protocol.START)
        self._adopt(algorithm)
        self.groups = groups

    def make_room(self) -> None:
        """Before a batch is asked for."""
        if self.algorithm.needs_room:
            self._adopt(self.algorithm.with_room())

    def solution(self) -> np.ndarray:
        """The point that would be deployed now, in the cube."""
        protocol.control(self.algorithm, protocol.UPDATE_SOLUTION)
        return self.algorithm.solution

    def deploy(self) -> None:
        protocol.control(self.algorithm, protocol.DEPLOY)

    def follow_change(self) -> None:
        protocol.control(self.algorithm, protocol.FOLLOW_CHANGE)

    def state(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("random", "context", "algorithm", "groups", "hints")}

    def resume(self, state: dict[str, Any]) -> None:
        """In place of `begin`."""
        self.random, self.context = filled(self.random, state["random"]), state["context"]
        self.groups, self.hints = state["groups"], state["hints"]
        if self.groups:
            self._adopt(filled(self._assemble(self.groups), state["algorithm"]))

    def _assemble(self, groups: list[list[int]]) -> protocol.Algorithm:
        protocol.check_memory(self.framework, self.optimizer, [len(group) for group in groups])
        shared = {"context": self.context, "solution": self.context, "random": self.random}
        return self.framework.assemble(self.optimizer, groups, self.bounds, **shared, **self.hints)

    def _adopt(self, algorithm: protocol.Algorithm) -> None:
        self.algorithm = algorithm
