"""From the names and keywords that a user gives to a `Problem`."""

from collections.abc import Mapping, Sequence
from typing import Any

from lsdop.errors import InputError
from lsdop.problems.problem import Problem
from lsdop.settings import BenchmarkSettings, DynamicsSettings
from lsdop.settings.benchmark import DEFAULT_ENVIRONMENTS


def make_problem(
    benchmark: str | type | Mapping[str, Any] | BenchmarkSettings | None = None,
    *,
    components: Sequence[int] | None = None,
    separable: int | None = None,
    dynamics: str | Mapping[str, Any] | DynamicsSettings = "default",
    seed: int = 0,
    run: int = 0,
    environments: int | None = None,
    **changes: Any,
) -> Problem:
    """Make a scenario such as "f6", or the structure that `components` and `separable` give.

    That structure has CMPB's peaks, or GMPB's with the benchmark "gmpb". Further keywords change values of
    the dynamics, as in `peaks=[1, 5]` or `frequency=1000`, or of the benchmark, as in `noise=0.5`,
    `monotone="sqrt"` or `version=2020`. The landscapes depend on these settings, `seed` and `run` alone.
    There are 100 `environments`, unless the benchmark has a number of its own.

    A class is a benchmark of your own, and further keywords are its arguments.
    """
    given = {"components": components, "separable": separable}
    structure = {key: value for key, value in given.items() if value is not None}
    choice: Any = {"_target_": benchmark} if callable(benchmark) else benchmark
    values = {} if choice is None else BenchmarkSettings.values_of(choice)
    if "_target_" in values:
        values, structure, changes = values | structure | changes, {}, {}
    # A preset that bears its generator's name takes any structure.
    if values.get("name") != values.get("generator") if structure else benchmark is None:
        raise InputError('Give either a benchmark, such as "f6", or `components` and `separable`.')
    if structure:
        values |= {"name": "custom", "components": (), "separable": 0} | structure
    own_keys = values.keys() | BenchmarkSettings.kind_of(values).model_fields.keys() - {"generator"}
    for key in (changes.keys() & own_keys) - {"name"}:
        values[key] = changes.pop(key)
    settings = BenchmarkSettings.checked(values).yielding(changes)
    return Problem(
        settings,
        DynamicsSettings.checked(DynamicsSettings.values_of(dynamics) | changes),
        seed,
        run,
        (settings.environments or DEFAULT_ENVIRONMENTS) if environments is None else environments,
    )
