"""Builds a `Problem` from the names and keywords that a user gives."""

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
    """Make a named benchmark such as "f6", or one with the structure in `components` and `separable`.

    `components` lists the sizes of the nonseparable components, and `separable` is the number of separable
    variables. Such a structure gets CMPB's peaks, or GMPB's if the benchmark is "gmpb".

    Other keywords change the dynamics, as in `peaks=[1, 5]` or `frequency=1000`, or the benchmark, as in
    `noise=0.5`, `monotone="sqrt"` or `version=2020`. The landscapes depend only on these settings, `seed` and
    `run`. There are 100 `environments`, unless the benchmark has its own number.

    If a key is set more than once, the last of these wins: the default dynamics, the benchmark's own
    dynamics, the keys that `dynamics` sets, the keywords.

    `benchmark` may be your own class. The other keywords are then its arguments.
    """
    choice: Any = {"_target_": benchmark} if callable(benchmark) else benchmark
    if _are_stored(choice, dynamics):
        dynamics = DynamicsSettings.checked(dynamics)  # type: ignore[arg-type]
        # A stored name is only a label, even if a preset has the same name.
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
    """Whether both have the form in which a result folder's config.yaml stores them."""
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
    """The settings, and the keywords that change the dynamics."""
    # A preset that is named after its generator accepts any structure.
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
