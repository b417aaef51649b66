"""A problem's final settings. A stored config also holds values that other values override."""

from typing import Any

from lsdop.errors import InputError
from lsdop.presets import load_preset
from lsdop.reporting.reading.labels import flatten
from lsdop.reporting.reading.results import Results
from lsdop.settings import BenchmarkSettings, DynamicsSettings

_CLOCK_KEYS = ("frequency", "evaluations_per_dimension")


def settings_in_force(results: Results, problem: str) -> dict[str, str]:
    stored = results.problems[problem].settings
    if not any(key.startswith("benchmark.") for key in stored):
        return stored
    config = results.config(problem)
    try:
        benchmark, dynamics = (
            _benchmark(config["benchmark"]),
            _dynamics(config["benchmark"], config["dynamics"]),
        )
    except (InputError, KeyError, TypeError):  # such as those of a later lsdop
        return stored
    others = {key: value for key, value in stored.items() if not key.startswith(("benchmark.", "dynamics."))}
    return flatten(benchmark, "benchmark") | flatten(dynamics, "dynamics") | others


def _benchmark(values: dict[str, Any]) -> dict[str, Any]:
    other_version = {2020: "v2024", 2024: "v2020"}.get(values.get("version", 0))
    return {key: value for key, value in values.items() if key not in ("dynamics", other_version)}


def _dynamics(benchmark: dict[str, Any], given: dict[str, Any]) -> dict[str, Any]:
    own = BenchmarkSettings.model_construct(dynamics=benchmark.get("dynamics", {}))
    values = own.under(DynamicsSettings.checked(given)).model_dump(mode="json")
    del values["evaluations_per_dimension" if values["frequency"] else "frequency"]
    if "_target_" in benchmark:  # only the user's code knows its frequency, and a report never runs it
        default = load_preset("dynamics", "default")
        return {key: values[key] for key in _CLOCK_KEYS if values.get(key, default[key]) != default[key]}
    unused = BenchmarkSettings.kind_of(benchmark).unused_dynamics
    return {key: value for key, value in values.items() if key not in unused}
