"""`lsdop.decompose`: the groups of a function, or of a problem, in one call."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from pydantic import field_validator

from lsdop import own_code
from lsdop.decomposition.decomposer import Decomposer
from lsdop.decomposition.methods import METHODS, check_method
from lsdop.decomposition.resolution import DEVIATIONS_PER_NOISE, READINGS_OF_NOISE, fixed_uniforms, noise_in
from lsdop.errors import InputError, unknown_choice
from lsdop.inputs import as_box, as_readings, undefined_value
from lsdop.settings import FrameworkSettings, NonNegative, Seed, Settings

# What Python's own arithmetic raises where NumPy's gives NaN or an infinity.
DOMAIN_ERRORS = (ArithmeticError, ValueError)
_POINTS_FOR_NOISE = 3


class ObjectiveOptions(Settings):
    noise: NonNegative | None  # None to measure it
    undefined: Literal["error", "worst"]

    @field_validator("noise", mode="before")
    @classmethod
    def _read_auto(cls, noise: Any) -> Any:
        if isinstance(noise, str) and noise.lower() == "auto":
            return None
        if noise is None or isinstance(noise, bool) or (isinstance(noise, str) and noise.isalpha()):
            raise ValueError('should be "auto" or a number')
        return noise


class _Options(ObjectiveOptions):
    maximize: bool | None
    seed: Seed


@dataclass(frozen=True)
class Decomposition:
    """The result of `decompose`. Each variable is in exactly one group, and a separable variable is alone."""

    groups: list[list[int]]  # lists of variables, which are numbered from 0
    evaluations: int  # the evaluations that were spent


@dataclass
class Record:
    """What the calls of `decompose` have spent of a problem's budget, and the groups of the last one."""

    problem: Any
    groups: list[list[int]] | None = None
    evaluations: int = 0


_record: ContextVar[Record | None] = ContextVar("record", default=None)


@contextmanager
def recording(problem: Any) -> Iterator[Record]:
    """Record the calls of `decompose` that evaluate this problem, directly or through another function."""
    token = _record.set(record := Record(problem))
    try:
        yield record
    finally:
        _record.reset(token)


def decompose(
    f: Callable[[np.ndarray], Any],
    lower: ArrayLike,
    upper: ArrayLike,
    method: str = "dg2",
    *,
    threshold: str = "rdg2",
    vectorized: bool = False,
    noise: float | str = 0.0,
    undefined: str = "error",
    maximize: bool | None = None,
    seed: int = 0,
) -> Decomposition:
    """Find which variables of f interact, by the method "dg2", "erdg", "rdg3" or "irrg".

    f must not change during the call. It takes a point and returns a number or, if `vectorized`, takes rows
    and returns a number for each. `noise` is how much two evaluations of the same point may differ, or
    "auto". With `undefined="worst"`, f may return NaN or None.

    Only "irrg" uses `maximize` and `seed`. If `maximize` is not given and f is a `Problem`, the problem's
    direction is used. For any other f, it searches towards the value zero.
    """
    if (name := str(method).lower()) not in METHODS:
        raise unknown_choice("method", method, METHODS)
    settings = FrameworkSettings.of("ctr", decomposition=name, threshold=threshold)
    options = _Options.checked({"noise": noise, "undefined": undefined, "maximize": maximize, "seed": seed})
    objective, box = _Objective(f, vectorized, options.undefined == "worst"), as_box(lower, upper)
    record = _record.get()
    if record is None:
        return Decomposition(_groups(objective, settings, options, *box), objective.evaluations)
    before = record.problem.evaluations
    try:
        groups = _groups(objective, settings, options, *box)
    finally:
        record.evaluations += record.problem.evaluations - before
    if record.problem.evaluations > before and len(box[0]) == record.problem.dimension:
        record.groups = [list(group) for group in groups]
    return Decomposition(groups, objective.evaluations)


@dataclass
class _Objective:
    f: Callable[[np.ndarray], Any]
    vectorized: bool
    may_be_undefined: bool
    evaluations: int = 0

    def values(self, probes: np.ndarray, on_edge: bool = False) -> np.ndarray:
        """On the box's edge, an undefined value is never an error."""
        calls = [(probes, len(probes))] if self.vectorized else [(probe, 1) for probe in probes]
        return np.concatenate([self._call(x, count, on_edge) for x, count in calls])

    def _call(self, x: np.ndarray, count: int, on_edge: bool) -> np.ndarray:
        self.evaluations += count
        try:
            given = self.f(x)
        except DOMAIN_ERRORS as error:
            if not on_edge or isinstance(error, InputError):
                raise
            return np.full(count, np.nan)
        values = as_readings(given, count)
        if not (on_edge or self.may_be_undefined or np.isfinite(values).all()):
            raise undefined_value(values[~np.isfinite(values)][0])
        return values


def _groups(
    objective: _Objective,
    settings: FrameworkSettings,
    options: _Options,
    lower: np.ndarray,
    upper: np.ndarray,
) -> list[list[int]]:
    owner = getattr(objective.f, "__self__", objective.f)  # as for `problem.peek`
    problem: Any = owner if hasattr(owner, "evaluations_to_change") and hasattr(owner, "timeline") else None
    maximize = problem.maximize if problem and options.maximize is None else options.maximize
    seed = own_code.seed_from(options.seed, problem.run if problem else 0)
    # A problem is decomposed as in a run.
    as_in_run = objective.f is problem and options.noise == 0 and bool((lower < upper).all())

    def begin() -> Decomposer:
        return Decomposer.of(settings, lower, upper, maximize=maximize, seed=seed, guarded=not as_in_run)

    decomposer, available = begin(), problem.evaluations_to_change if as_in_run else None
    if available is not None:
        check_method(decomposer.method, decomposer.threshold, len(lower), available)
        if not METHODS[decomposer.method].cost:
            _dry_run(begin(), problem)
    elif noise := _measure_noise(objective, lower, upper) if options.noise is None else options.noise:
        decomposer.allow_for_noise(noise / DEVIATIONS_PER_NOISE)
    decomposer.finish(lambda rows: objective.values(rows, decomposer.on_edge), available)
    return decomposer.groups()


def _dry_run(decomposer: Decomposer, problem: Any) -> None:
    """Refuse a decomposition that would not fit in the problem's environment, before anything is counted."""
    sign = 1.0 if problem.maximize else -1.0
    decomposer.finish(
        lambda rows: sign * problem.timeline.read(sign * problem.peek(rows), decomposer.evaluations),
        problem.evaluations_to_change,
    )


def _measure_noise(objective: _Objective, lower: np.ndarray, upper: np.ndarray) -> float:
    shares = fixed_uniforms(0, _POINTS_FOR_NOISE * len(lower)).reshape(_POINTS_FOR_NOISE, -1)
    return noise_in([objective.values(lower + (upper - lower) * shares) for _ in range(READINGS_OF_NOISE)])
