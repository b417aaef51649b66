"""A dynamic problem: it owns the landscape, counts the evaluations and keeps the score."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lsdop import compatibility
from lsdop.errors import InputError
from lsdop.inputs import as_group_batch, as_points
from lsdop.problems.host import Host
from lsdop.problems.indicators import Result
from lsdop.problems.logs import Logs, Series
from lsdop.problems.partial import GroupEvaluator, linked_score_group
from lsdop.problems.readings import Readings
from lsdop.problems.scoring import DECLINED
from lsdop.problems.timeline import Measure, Timeline
from lsdop.settings import BenchmarkSettings, DynamicsSettings, Environments, Seed, Settings
from lsdop.states import Stored

_FLOAT, _INT = np.dtype(float), np.dtype(np.int64)
__getattr__ = compatibility.moved_from(__name__)


class _Episode(Settings):
    seed: Seed
    run: Seed
    environments: Environments


@dataclass(frozen=True, eq=False)
class Instance:
    """What identifies a problem's sequence of landscapes."""

    parameters: dict[str, Any]
    optima: np.ndarray
    checksum: str


class Problem(Stored):
    """A landscape that changes after every `frequency` evaluations. Create one with `make_problem`.

    It has the constants `dimension`, `lower`, `upper`, `maximize`, `frequency`, `environments`, `seed` and
    `run`.
    """

    __module__ = "lsdop"
    _ATTRIBUTES = (
        *_Episode.model_fields,
        "benchmark",
        "dynamics",
        "dimension",
        "frequency",
        "lower",
        "upper",
        "maximize",
        "timeline",
        "_one_value",
        "_logs",
        "_group_evaluator",
        "_score_group",
        "_host",
    )

    def __init__(
        self, benchmark: BenchmarkSettings, dynamics: DynamicsSettings, seed: int, run: int, environments: int
    ) -> None:
        if type(benchmark) is BenchmarkSettings:
            benchmark = _of_its_generator(benchmark.model_dump())
        dynamics = benchmark.under(dynamics)
        benchmark.check_size(dynamics)
        episode = _Episode.checked({"seed": seed, "run": run, "environments": environments})
        self.benchmark, self.dynamics = benchmark, dynamics
        self.seed, self.run, self.environments = episode.seed, episode.run, episode.environments
        landscape = benchmark.landscape(dynamics, self.seed, self.run)
        self.lower, self.upper = landscape.box or (
            np.full(benchmark.dimension, end) for end in dynamics.bounds
        )
        self.dimension, self.maximize = len(self.lower), landscape.sign > 0
        self.frequency = dynamics.frequency_at(self.dimension)
        readings = Readings.of(benchmark.monotone, benchmark.noise, landscape.sign, self.seed, self.run)
        budget = self.frequency * self.environments
        milestones = [count for count in getattr(benchmark, "milestones", ()) if count <= budget]
        self.timeline = Timeline(landscape, self.frequency, self.environments, readings, milestones)
        self._one_value, self._logs = np.empty(1), Logs()

    def __repr__(self) -> str:
        return (
            f"<Problem {self.benchmark.name}, D={self.dimension}, "
            f"{self.evaluations:,} of {self.frequency * self.environments:,} evaluations used>"
        )

    @property
    def evaluations(self) -> int:
        """The number of evaluations so far."""
        return self.timeline.scoreboard.evaluations

    @property
    def environment(self) -> int:
        """The number of the current environment, from 0. A finished problem stays in its last one."""
        return self.timeline.environment

    @property
    def evaluations_to_change(self) -> int:
        """How many evaluations the current environment has left."""
        return self.timeline.end - self.evaluations

    @property
    def finished(self) -> bool:
        """Whether the budget is spent."""
        self.timeline.looks += 1
        return self.timeline.finished

    @property
    def optimum(self) -> float:
        """The best value in the current environment, or NaN if unknown; for analysis, not for algorithms."""
        return self.timeline.landscape.sign * self.timeline.landscape.optimum + 0.0  # never -0.0

    @property
    def optimal_point(self) -> np.ndarray | None:
        """A point that attains `optimum`, or None if unknown; for analysis, not for algorithms."""
        landscape = self.timeline.landscape
        return landscape.optimal_point() if landscape.is_compiled else None

    @property
    def components(self) -> list[Any]:
        """The true structure and the current peaks; for analysis, not for algorithms."""
        return [component.view() for component in self.timeline.landscape.components]

    @property
    def interactions(self) -> np.ndarray | None:
        """For analysis: a matrix that is true where two variables share a component, or None if unknown."""
        if not (components := self.timeline.landscape.components):
            return None
        graph = np.zeros((self.dimension, self.dimension), dtype=bool)
        for component in components:
            graph[np.ix_(component.variables, component.variables)] = True
        np.fill_diagonal(graph, False)
        return graph

    def __call__(self, x: ArrayLike) -> Any:
        """The value of one point, or an array of values for a batch of rows. Each counts as an evaluation."""
        try:
            points = np.asarray(x)
        except (TypeError, ValueError, OverflowError):
            return self._evaluate_in_steps(x)
        if points.ndim == 1 and points.dtype == _FLOAT:
            if (value := self.timeline.score(points, self._one_value)) != DECLINED:
                return value
        elif points.ndim == 2 and points.dtype == _FLOAT:
            values = np.empty(len(points))
            if self.timeline.score(points.ravel(), values) != DECLINED:
                return values
        return self._evaluate_in_steps(x)

    evaluate = __call__

    def evaluate_group(self, rows: ArrayLike, variables: ArrayLike, context: ArrayLike) -> Any:
        """Evaluate `context` with its `variables` replaced by each of the `rows`, or by one row.

        Each row counts as an evaluation. The values equal those of `problem(x)` up to rounding. It is faster,
        since it computes only the components that contain these variables or in which `context` has changed.
        """
        try:
            given, group, vector = np.asarray(rows), np.asarray(variables), np.asarray(context)
        except (TypeError, ValueError, OverflowError):
            return self._evaluate_group_in_steps(rows, variables, context)
        if _are_plain(given, group, vector) and self._score_group:
            batch = given if given.ndim == 2 else given[np.newaxis]
            values = np.empty(len(batch))
            if (value := self._score_group(batch, group, vector, values, 1)) != DECLINED:
                return values if given.ndim == 2 else value
        return self._evaluate_group_in_steps(rows, variables, context)

    def _evaluate_group_in_steps(self, rows: ArrayLike, variables: ArrayLike, context: ArrayLike) -> Any:
        given, variables, context = as_group_batch(rows, variables, context, self.dimension)
        points = np.tile(context, (*given.shape[:-1], 1))
        points[..., variables] = given

        def measure(complete: np.ndarray, ahead: int) -> tuple[np.ndarray, np.ndarray]:
            values = np.empty(len(complete))
            self._score_group(complete[:, variables], variables, context, values, 0)
            return values, self.timeline.read(values, ahead)

        return self._count_in_steps(points, measure if self._score_group else self.timeline.measure)

    @cached_property
    def _group_evaluator(self) -> GroupEvaluator:
        return GroupEvaluator.of(self.timeline.landscape.composite, self.dimension)

    @cached_property
    def _score_group(self) -> Any:
        """`score_group` on this problem, or None for a benchmark in Python."""
        if not self.timeline.landscape.is_compiled:
            return None
        state = self.timeline.clock, self.timeline.landscape.composite, self._group_evaluator
        return partial(linked_score_group(*state).call, *state)

    def _evaluate_in_steps(self, x: ArrayLike) -> Any:
        """The slow path: check the points, with a clear error if they are invalid, and evaluate them."""
        return self._count_in_steps(as_points(x, self.dimension), self.timeline.measure)

    def _count_in_steps(self, points: np.ndarray, measure: Measure) -> Any:
        return self._as_users_see(self.timeline.spend(np.atleast_2d(points), measure), points)

    def peek(self, x: ArrayLike) -> Any:
        """The true value without noise or a transform.

        It is not counted; for analysis, not for algorithms.
        """
        points = as_points(x, self.dimension)
        return self._as_users_see(self.timeline.landscape.peek(np.atleast_2d(points)), points)

    def _as_users_see(self, values: np.ndarray, points: np.ndarray) -> Any:
        values = values if self.maximize else 0.0 - values
        return float(values[0]) if points.ndim == 1 else values

    def deploy(self, x: ArrayLike) -> None:
        """Choose the solution whose error is recorded for this environment.

        Without it, that is the best point evaluated. The last call in an environment counts. After the last
        environment, a call has no effect.
        """
        timeline, value = self.timeline, DECLINED
        if type(x) is np.ndarray and x.ndim == 1 and x.dtype == _FLOAT:
            value = timeline.score_aside(x, self._one_value)
        if value == DECLINED:
            if (point := as_points(x, self.dimension)).ndim != 1:
                raise InputError(
                    f"Deploy one point of {self.dimension} numbers, not a batch of {len(point)}."
                )
            value = timeline.landscape.sign * self.peek(point)
        timeline.deployed_value, timeline.has_deployed = value, True

    def log(self, name: str, value: float) -> None:
        """Record a statistic of your algorithm, such as its number of swarms, at the current evaluation.

        Each name keeps at most 1,000 entries, which are spread over the run.
        """
        self._logs.add(name, self.evaluations, value)

    def result(self) -> Result:
        """The `Result` of a finished problem."""
        if not self.timeline.finished:
            raise InputError(
                f"The problem has {self.frequency * self.environments - self.evaluations:,} evaluations left"
                ": evaluate until `problem.finished` is true."
            )
        return replace(self.timeline.result(), logs=self._logs.arrays())

    def instance(self) -> Instance:
        """The parameters, optima and checksum of all environments. The problem itself is not changed."""
        landscape, optima = self.benchmark.landscape(self.dynamics, self.seed, self.run), []
        parameters = {"frequency": self.frequency, "components": landscape.drawn()}
        bounds = np.array(landscape.box).tolist() if landscape.box else self.dynamics.bounds
        digest = hashlib.sha256(repr((parameters, bounds)).encode())
        for _, numbers in zip(range(self.environments), landscape.replay(), strict=False):
            optima.append(landscape.sign * landscape.optimum)
            digest.update(numbers.astype("<f8", copy=False).data)
        return Instance(parameters, np.array(optima) + 0.0, digest.hexdigest()[:16])

    @property
    def _numba_type_(self) -> Any:
        from lsdop.problems.compiled import PROBLEM

        return PROBLEM

    @cached_property
    def _host(self) -> Host:
        return Host(self)

    @property
    def _handle_address(self) -> int:
        return int(self._host.address)

    def _state(self) -> dict[str, Any]:
        settings = {"benchmark": self.benchmark.state(), "dynamics": self.dynamics.model_dump()}
        episode = {name: getattr(self, name) for name in _Episode.model_fields}
        return settings | {"episode": episode, "timeline": self.timeline.state(), "logs": self._logs}

    def _resume(self, state: dict[str, Any]) -> None:
        benchmark = state["benchmark"] if isinstance(state["benchmark"], dict) else vars(state["benchmark"])
        settings = _of_its_generator(benchmark), DynamicsSettings(**state["dynamics"])
        Problem.__init__(self, *settings, **state["episode"])
        self.timeline.resume(state["timeline"])
        self._logs.update({name: Series(**series) for name, series in state.get("logs", {}).items()})


def _are_plain(rows: np.ndarray, variables: np.ndarray, context: np.ndarray) -> bool:
    """Whether compiled code can take these arrays as they are."""
    return (
        rows.ndim in (1, 2)
        and (variables.ndim, context.strides) == (1, (_FLOAT.itemsize,))
        and (rows.dtype, variables.dtype, context.dtype) == (_FLOAT, _INT, _FLOAT)
    )


def _of_its_generator(values: Mapping[str, Any]) -> BenchmarkSettings:
    """Validate stored values as they are.

    The generator's defaults would restore values that were overridden.
    """
    return BenchmarkSettings.kind_of(values).checked(values)
