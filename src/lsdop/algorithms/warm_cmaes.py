"""CMA-ES from the `cmaes` package, with a warm start after each change and IPOP restarts on convergence.

It is told the size of the shifts, which the entrants of a competition are not. It minimizes in the box [−5,
5]^D, onto which the problem's box is mapped.
"""

import math
from typing import Any, ClassVar

import numpy as np
from cmaes import CMA

from lsdop.settings import Positive, Settings

_EDGE, _START_EDGE, _START_SIGMA = 5.0, 4.0, 2.0
_MOST_DOUBLINGS = 4  # of a restart's population
_PENALTY = 1e3  # per squared distance outside the box
_CONVERGED_SPREAD = 1e-7
_RIDGE = 1e-8  # keeps an inherited covariance invertible


class _Arguments(Settings):
    group: ClassVar[str] = "framework"

    shift: Positive


def solve(problem: Any, rng: np.random.Generator, shift: float = 0.01) -> None:
    """`shift` is how far the optimum is expected to move at a change, as a share of the box's width."""
    distance = 2.0 * _EDGE * _Arguments.checked({"shift": shift}).shift
    searches = _Searches(problem, rng)
    while not problem.finished:
        environment = problem.environment
        searches.step()
        if problem.environment != environment:
            searches.follow_change(distance)


class _Searches:
    """The main search follows the best point. When it has converged, a scout looks elsewhere."""

    def __init__(self, problem: Any, rng: np.random.Generator) -> None:
        self.problem, self.rng, self.dimension = problem, rng, problem.dimension
        self.middle = 0.5 * (problem.lower + problem.upper)
        self.scale = (problem.upper - problem.lower) / (2.0 * _EDGE)
        self.population, self.doublings = 4 + int(3 * math.log(self.dimension)), 0
        self.finder = self._cold()  # the search that found the best point
        self.main: CMA | None = self.finder
        self.scout: CMA | None = None
        self.best_point, self.best_cost = self.finder.mean.copy(), math.inf

    def step(self) -> None:
        """Run one generation. A generation that a change cuts short is dropped."""
        if self.main is None and self.scout is None:
            self.doublings = min(self.doublings + 1, _MOST_DOUBLINGS)
            self.scout = self._cold()
        search: Any = self.main or self.scout
        count = min(search.population_size, self.problem.evaluations_to_change)
        points = np.array([search.ask() for _ in range(count)])
        inside = np.clip(points, -_EDGE, _EDGE)
        costs = self._costs(inside)
        if costs.min() < self.best_cost:
            self.best_point, self.best_cost, self.finder = inside[costs.argmin()], costs.min(), search
        if count < search.population_size:
            return
        costs = costs + _PENALTY * ((points - inside) ** 2).sum(axis=1)
        search.tell(list(zip(points, costs, strict=True)))
        if search.should_stop() or np.ptp(costs) < _CONVERGED_SPREAD:
            if search is self.main:
                self.main = None
            else:
                self.scout = None

    def follow_change(self, distance: float) -> None:
        """Restart at the best point with its search's covariance. σ is the shift in that metric."""
        learned = self.finder._C  # the package has no public name for it
        covariance = learned / np.linalg.eigvalsh(learned).max() + _RIDGE * np.eye(self.dimension)
        sigma = distance * np.sqrt(np.trace(np.linalg.inv(covariance))) / self.dimension
        if self.finder is self.scout:
            self.scout = None
        self.main = self.finder = self._start(self.best_point, min(sigma, _START_SIGMA), 0, covariance)
        self.best_cost = math.inf

    def _costs(self, points: np.ndarray) -> np.ndarray:
        problem = self.problem
        values = problem(np.clip(self.middle + self.scale * points, problem.lower, problem.upper))
        return -values if problem.maximize else values

    def _cold(self) -> CMA:
        mean = self.rng.uniform(-_START_EDGE, _START_EDGE, self.dimension)
        return self._start(mean, _START_SIGMA, self.doublings)

    def _start(self, mean: np.ndarray, sigma: float, doublings: int, cov: np.ndarray | None = None) -> CMA:
        seed = int(self.rng.integers(2**31))
        return CMA(mean, sigma, population_size=self.population * 2**doublings, cov=cov, seed=seed)
