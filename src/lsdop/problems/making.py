"""From the names and keywords that a user gives to a `Problem`."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from lsdop.errors import InputError, unknown_choice
from lsdop.presets import merged, mistakable
from lsdop.problems.problem import Problem
from lsdop.settings import BenchmarkSettings, DynamicsSettings
from lsdop.settings.benchmark import DEFAULT_ENVIRONMENTS, check_variations
from lsdop.settings.dynamics import CLOCK_KEYS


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

    The last value of a key holds, in this order: Table I, the benchmark's own dynamics, the keys that
    `dynamics` sets, the keywords.

    A class is a benchmark of your own, and further keywords are its arguments.
    """
    choice: Any = {"_target_": benchmark} if callable(benchmark) else benchmark
    if _are_stored(choice, dynamics):
        dynamics = DynamicsSettings.checked(dynamics)  # type: ignore[arg-type]
        # A stored name is only a label, even if a preset bears it too.
        values = (
            dict(choice) if isinstance(choice, Mapping) and "components" in choice else _values_of(choice)
        )
    else:
        values = _values_of(choice)
    given = {"components": components, "separable": separable}
    structure = {key: value for key, value in given.items() if value is not None}
    if "_target_" in values:
        settings, changes = _own_benchmark(values, structure | changes)
    else:
        settings, changes = _built_in_benchmark(values, structure, changes)
    if environments is None:
        environments = settings.environments or DEFAULT_ENVIRONMENTS
    return Problem(settings, DynamicsSettings.of(dynamics, **changes), seed, run, environments)


def _are_stored(benchmark: Any, dynamics: Any) -> bool:
    """Whether both are as a result folder's config.yaml holds them."""
    benchmark = benchmark.model_dump() if isinstance(benchmark, BenchmarkSettings) else benchmark
    if not (isinstance(benchmark, Mapping) and isinstance(dynamics, Mapping)):
        return False
    is_whole = all(key in dynamics for key in DynamicsSettings.model_fields)
    return is_whole and ("dynamics" in benchmark or "_target_" in benchmark)


def _values_of(choice: Any) -> dict[str, Any]:
    if choice is None:
        return {}
    values = BenchmarkSettings.values_of(choice)
    name = str(choice.get("name") if isinstance(choice, Mapping) else choice)
    if "_target_" not in values and (warning := mistakable(name)):
        warnings.warn(warning[0].upper() + warning[1:], stacklevel=3)
    return values


def _own_benchmark(
    values: dict[str, Any], keywords: dict[str, Any]
) -> tuple[BenchmarkSettings, dict[str, Any]]:
    """The settings, and the keywords that change the dynamics."""
    settings: Any = BenchmarkSettings.checked(values | keywords)
    return settings, {key: keywords[key] for key in keywords.keys() & CLOCK_KEYS - settings.arguments.keys()}


def _built_in_benchmark(
    values: dict[str, Any], structure: dict[str, Any], keywords: dict[str, Any]
) -> tuple[BenchmarkSettings, dict[str, Any]]:
    """Likewise."""
    # A preset that bears its generator's name takes any structure.
    if values.get("name") != values.get("generator") if structure else not values:
        raise InputError('Give either a benchmark, such as "f6", or `components` and `separable`.')
    if structure:
        values |= {"name": "custom", "components": (), "separable": 0} | structure
    own_keys = {*values, *BenchmarkSettings.kind_of(values).model_fields.keys() - {"generator"}} - {"name"}
    valid = sorted({*own_keys, *DynamicsSettings.model_fields})
    check_variations(keywords, lambda key: key in valid)
    for key in keywords.keys() - valid:
        raise unknown_choice(f"keyword of the benchmark {values.get('name', 'custom')}:", key, valid)
    own = {key: value for key, value in keywords.items() if key in own_keys}
    return BenchmarkSettings.checked(merged(values, own)), {k: v for k, v in keywords.items() if k not in own}
