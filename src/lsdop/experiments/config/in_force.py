"""The final values of a job's keys, and the keys that have no effect on its runs."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from lsdop.experiments.execution.runner import scenario_of
from lsdop.experiments.naming import flattened, usual_values
from lsdop.experiments.results.experiment import Experiment
from lsdop.experiments.results.tables import config_text
from lsdop.presets import load_preset, preset_names

_OF_TRACKERS = ("initial_shift", "exclusion_factor", "convergence_factor", "free_exclusion")


def text_in_force(experiment: Experiment) -> str:
    """A config that gives the same runs, in which no value is overridden by another."""
    settings, in_force = scenario_of(experiment)
    dynamics = in_force.model_dump(mode="json")
    # Keep these, or the benchmark's preset would restore its values. Copy them, or YAML would write aliases.
    own = {key: copy(dynamics[key]) for key in experiment.benchmark.get("dynamics", {})}
    benchmark = experiment.benchmark | ({"dynamics": own} if own else {})
    shown = replace(experiment, benchmark=benchmark, dynamics=dynamics)
    used = {key: value for key, value in dynamics.items() if key not in settings.unused_dynamics}
    left_out = {f"dynamics.{key}" for key in settings.unused_dynamics}
    idle = _sentences({key: reason for key, reason in _idle_keys(shown) if key not in left_out})
    return config_text(replace(shown, dynamics=used)) + "".join(f"# {line}\n" for line in idle)


def idle_warnings(
    experiment: Experiment, given: Mapping[str, Any], stated: Collection[str], unresolved: str = ""
) -> list[str]:
    """Warn of keys without effect that the user `stated`, or whose `given` values differ from the presets.

    A key does have an effect if the `unresolved` config refers to it by an interpolation.
    """
    usual = usual_values(given) | flattened(load_preset("dynamics", "default"), "dynamics.")
    changed = [key for key, value in flattened(given).items() if not _are_alike(value, usual.get(key))]
    if given["benchmark"].get("name") not in preset_names("benchmark"):
        # Its file may inherit these from any preset.
        changed = [key for key in changed if not key.startswith("benchmark.")]
    idle, warned = dict(_idle_keys(experiment)), {}
    for key in sorted({*stated, *changed}):
        for part, reason in idle.items():
            if f"{key}.".startswith(f"{part}.") and f"${{{key}}}" not in unresolved:
                warned[key] = reason
    return _sentences(warned)


def _are_alike(value: Any, usual: Any) -> bool:
    """A stored config writes one number as a list or a range."""
    return value in (usual, [usual], [usual, usual]) or (value == [] and usual is None)


def _sentences(reasons: Mapping[str, str]) -> list[str]:
    keys = defaultdict(list)
    for key, reason in reasons.items():
        keys[reason].append(key)
    return [
        f"{', '.join(each)} {'has' if len(each) == 1 else 'have'} no effect: {reason}."
        for reason, each in keys.items()
    ]


def _idle_keys(experiment: Experiment) -> Iterator[tuple[str, str]]:
    """The keys without effect, each with the reason. A key includes all keys below it."""
    yield from _idle_in_scenario(experiment)
    if experiment.is_built_in:
        yield from _idle_in_framework(experiment.framework)
    if experiment.optimizer is None:
        yield "optimizer", f"{experiment.labels['framework']} takes no optimizer"
    if not experiment.curve_environments:
        yield "curve_samples", "curve_environments is 0"


def _idle_in_scenario(experiment: Experiment) -> Iterator[tuple[str, str]]:
    benchmark, in_force = scenario_of(experiment)
    own = type(in_force).in_force(in_force.model_dump() | benchmark.dynamics)
    for key in benchmark.dynamics:
        if getattr(own, key) != getattr(in_force, key):
            yield f"benchmark.dynamics.{key}", "the `dynamics` group overrides it"
    for place in ["dynamics", *["benchmark.dynamics"] * bool(benchmark.dynamics)]:
        values = experiment.dynamics if place == "dynamics" else benchmark.dynamics
        for key in sorted(values.keys() & benchmark.unused_dynamics):
            yield f"{place}.{key}", f"{benchmark.name} changes by other rules"
        if in_force.frequency and "evaluations_per_dimension" in values:
            yield f"{place}.evaluations_per_dimension", f"the frequency is {in_force.frequency:,}"
    for version in (2020, 2024):
        if f"v{version}" in experiment.benchmark and experiment.benchmark.get("version") != version:
            yield f"benchmark.v{version}", f"benchmark.version is not {version}"


def _idle_in_framework(framework: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    name = framework["name"]
    if not framework["cooperative"]:
        for key in ("decomposition", "threshold"):
            yield f"framework.{key}", f"{name} does not decompose"
    if framework["method"] != "coevolution":
        return
    if not framework["resource_allocation"]:
        yield "framework.r_deact", f"{name} does not allocate resources"
    if framework["tracking"]:
        yield "optimizer.single_population", f"{name} sizes its populations by optimizer.population"
        return
    for key in _OF_TRACKERS:
        yield f"framework.{key}", f"{name} has no trackers"
    for key in ("population", "dimension_steps"):
        yield f"optimizer.{key}", f"{name} sizes its populations by optimizer.single_population"
