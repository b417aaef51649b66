"""Runs a framework, or a user's algorithm, on a problem."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

from lsdop import limits
from lsdop.algorithms.protocol import check_memory
from lsdop.decomposition.functions import recording
from lsdop.decomposition.methods import is_built_in
from lsdop.errors import InputError
from lsdop.inputs import as_groups
from lsdop.optimizers import optimizer_for
from lsdop.optimizers.population import OptimizerSettings
from lsdop.presets import load_preset
from lsdop.problems.indicators import Result
from lsdop.problems.problem import Problem
from lsdop.running.episode import Episode
from lsdop.running.grouping import check_grouping, find_groups
from lsdop.running.own_algorithm import OwnAlgorithm
from lsdop.search.driver import Driver
from lsdop.search.scaling import Scaling
from lsdop.search.stack import build_search, check_options
from lsdop.settings import BenchmarkSettings, DynamicsSettings, FrameworkSettings, Seed, Settings, Whole


class _Options(Settings):
    seed: Seed
    curve_environments: Annotated[Whole, Field(ge=0)]
    curve_samples: Annotated[Whole, Field(ge=1)]


def run(
    problem: Problem,
    framework: str | Mapping[str, Any] | FrameworkSettings | Callable[..., Any] = "ctr",
    optimizer: str | Mapping[str, Any] | OptimizerSettings | None = None,
    seed: int = 0,
    *,
    groups: Iterable[Iterable[int]] | None = None,
    curve_environments: int = 0,
    curve_samples: int = 50,
    **changes: Any,
) -> Result:
    """Run an algorithm on a new problem until its budget is spent, and return the `Result`.

    The random numbers depend on `seed` and `problem.run`. If you give `groups`, no grouping method is run.
    For a convergence curve, the error of the current solution is sampled `curve_samples` times in each of the
    first `curve_environments`. These samples cost no evaluations.

    Other keywords change settings of the framework, as in `eta=1000`. `decomposition` may be your own
    function `my_grouping(problem)`, which returns the groups and may also take `rng`. The options of `Solver`
    work here too, as in `noise="auto"`. With `detect_changes` or `drift`, the framework is not told of
    changes.

    `framework` may be your own function `solve(problem, rng)`, plain or under `numba.njit`, or a class. The
    other keywords are then its arguments.
    """
    if not isinstance(problem, Problem):
        raise InputError("`run` takes a problem from `make_problem`: use `Solver` for your own objective.")
    if problem.evaluations:
        raise InputError(f"The problem has used {problem.evaluations:,} evaluations already: make a new one.")
    options = _Options.checked(
        {"seed": seed, "curve_environments": curve_environments, "curve_samples": curve_samples}
    )
    traced = min(options.curve_environments, problem.environments)
    samples = min(options.curve_samples, problem.frequency)
    if traced * samples > limits.MAX_CURVE_POINTS:
        raise InputError(
            f"The curve exceeds the limit of {limits.MAX_CURVE_POINTS:,} points: take fewer samples."
        )
    if config := _own_config(framework):
        if groups is not None:
            raise InputError("`groups` are for the built-in frameworks: leave them out with your algorithm.")
        if optimizer is not None:
            warnings.warn("Your own algorithm ignores `optimizer`.", stacklevel=2)
        algorithm = OwnAlgorithm(config | changes)
        problem.timeline.trace(traced, samples)
        with recording(problem) as record:
            algorithm.solve(problem, options.seed)
        return replace(problem.result(), groups=record.groups, decomposition_evaluations=record.evaluations)
    settings = FrameworkSettings.of(framework, **changes)  # type: ignore[arg-type]
    tuning = optimizer_for(settings, optimizer)
    known = None if groups is None else as_groups(groups, problem.dimension)
    check_run(problem.benchmark, problem.dynamics, settings, tuning, known)
    if known is None and _decomposes_first(settings):
        known = find_groups(problem, settings, options.seed)
    # The timeline gives values to maximize. A compiled landscape has one range for all variables.
    cube = problem.dynamics.bounds if problem.timeline.landscape.is_compiled else None
    scaling = Scaling((problem.lower, problem.upper), cube)
    driver = Driver(settings, tuning, scaling, True, options.seed, problem.run)
    episode = Episode(problem, build_search(driver, known, options.seed, problem.run))
    problem.timeline.trace(traced, samples)
    return episode.play(has_groups=settings.cooperative or known is not None)


def _decomposes_first(framework: FrameworkSettings) -> bool:
    """Whether grouping runs before the search, as in the paper, with no other evaluations and no change."""
    if not framework.cooperative or framework.learns_structure:
        return False
    return not framework.has_solver_options or not is_built_in(framework.decomposition)


def _own_config(framework: Any) -> dict[str, Any] | None:
    if isinstance(framework, str):
        framework = load_preset("framework", framework)
    if isinstance(framework, Mapping):
        return dict(framework) if "_target_" in framework else None
    target = framework if callable(framework) else getattr(framework, "run", None)
    return {"_target_": target} if callable(target) else None


def check_run(
    benchmark: BenchmarkSettings,
    dynamics: DynamicsSettings,
    framework: FrameworkSettings,
    optimizer: OptimizerSettings | None,
    groups: list[list[int]] | None = None,
) -> None:
    """Refuse settings that cannot work together, before anything is evaluated or compiled."""
    benchmark.check_size(dynamics)
    frequency = benchmark.under(dynamics).frequency_at(benchmark.dimension)
    if framework.eta is not None and framework.eta > frequency:
        raise InputError(
            f"framework.eta is {framework.eta:,}, but an environment ends after {frequency:,} evaluations: "
            "lower eta or raise the frequency."
        )
    sizes = [benchmark.dimension] if groups is None else list(map(len, groups))
    check_options(framework, benchmark.dimension)
    if framework.undefined == "worst" and benchmark.generator == "own":
        raise InputError(
            'undefined="worst" cannot be used with your benchmark, since the indicators need a value for '
            "every point: return a finite penalty where it is undefined, or use `Solver`."
        )
    if framework.cooperative and groups is None and not (framework.learns_structure or framework.drift):
        check_grouping(framework, benchmark.dimension, frequency)
        sizes = benchmark.sizes
    check_memory(framework, optimizer, sizes)
