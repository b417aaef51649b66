"""The keys of `lsdop run`, checked before any work starts."""

import json
import unicodedata
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from pydantic import ConfigDict, Field

from lsdop import limits
from lsdop.errors import InputError
from lsdop.experiments.execution.runner import Resources
from lsdop.experiments.results.experiment import GROUPS, Experiment
from lsdop.experiments.users_code import sources_of
from lsdop.own_code import describe
from lsdop.presets import load_preset, merged, preset_names
from lsdop.settings import (
    BenchmarkSettings,
    DynamicsSettings,
    Environments,
    FrameworkSettings,
    Seed,
    T,
    Whole,
)

MAX_LABEL_LENGTH = 200
DEFAULT_OUT = Path("outputs")
_DEFAULTS = {"framework": "ctr", "optimizer": "pso"}


class RunSettings(Resources):
    """The top level of conf/config.yaml."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    benchmark: dict[str, Any]
    dynamics: dict[str, Any]
    framework: dict[str, Any]
    optimizer: dict[str, Any] | None = None
    seed: Seed
    runs: Annotated[Whole, Field(ge=1, le=limits.MAX_RUNS)]
    environments: Environments
    curve_environments: Annotated[Whole, Field(ge=0)]
    curve_samples: Annotated[Whole, Field(ge=1, le=limits.MAX_CURVE_POINTS)]
    out: Annotated[str, Field(min_length=1, pattern=r"^[^\x00]*$")] | None = None


@dataclass(frozen=True)
class Job:
    """An experiment, with where it is computed and stored."""

    experiment: Experiment
    resources: Resources
    import_paths: tuple[Path, ...] = ()
    folder: Path = DEFAULT_OUT
    words: tuple[str, ...] = ()  # its overrides
    warnings: tuple[str, ...] = ()
    updating: bool = False  # whether results that are out of date are replaced
    packed_config: bytes = b""  # Hydra's config, compressed since a sweep may hold thousands


def checked_job(
    values: Mapping[str, Any], import_paths: tuple[Path, ...] = (), stated: Collection[str] = ()
) -> Job:
    """`stated` holds the dotted keys that the user gave a value."""
    settings = RunSettings.checked({key: _with_label(key, value) for key, value in values.items()})
    has_users_code = bool(sources_of(dict(settings), import_paths))
    try:
        experiment = _experiment(settings, stated)
    except (Exception, SystemExit) as error:
        if isinstance(error, InputError) or not has_users_code:
            raise
        raise InputError(f"Your code fails before any run: {describe(error)}") from error
    return Job(experiment, Resources(workers=settings.workers, scheduler=settings.scheduler), import_paths)


def _experiment(settings: RunSettings, stated: Collection[str]) -> Experiment:
    dynamics = DynamicsSettings.checked(settings.dynamics)
    dynamics = dynamics.setting(key for key, _ in dynamics if f"dynamics.{key}" in stated)
    benchmark = BenchmarkSettings.checked(_completed_benchmark(settings.benchmark)).for_storage(dynamics)
    if "_target_" in settings.framework:
        framework, optimizer = _own_algorithm(settings, benchmark, dynamics), None
    else:
        framework, optimizer = _built_in_algorithm(settings, benchmark, dynamics)
    stored = benchmark.model_dump(mode="json")
    if "_target_" in stored:  # keep its arguments as given, since the dump turns an infinity into None
        stored |= {
            key: settings.benchmark[key] for key in stored.keys() & settings.benchmark.keys() - {"dynamics"}
        }
    return Experiment(
        benchmark=stored,
        dynamics=dynamics.model_dump(mode="json"),
        framework=framework,
        optimizer=optimizer,
        seed=settings.seed,
        runs=settings.runs,
        environments=settings.environments,
        curve_environments=_curve_environments(settings),
        curve_samples=settings.curve_samples,
    )


def check_optimizer_is_used(jobs: Collection[Job], stated: Collection[str]) -> None:
    """Refuse the choice of an optimizer that no job would use."""
    if "optimizer" in stated and all(
        job.experiment.is_built_in and not job.experiment.optimizer for job in jobs
    ):
        names = ",".join(dict.fromkeys(job.experiment.labels["framework"] for job in jobs))
        raise InputError(f"framework={names} takes no optimizer: leave `optimizer` out.")


def check_data(jobs: Collection[Job]) -> None:
    """Refuse a benchmark's bad data files before any run or deletion. Dask's workers read their own."""
    local = [job.experiment.benchmark for job in jobs if not job.resources.scheduler]
    for values in {repr(each): each for each in local if "_target_" not in each}.values():
        BenchmarkSettings.checked(values).check_data()


def _completed_benchmark(values: dict[str, Any]) -> dict[str, Any]:
    """A benchmark without a structure takes it from the preset that its `name` or its `generator` gives."""
    if values.keys() & {"_target_", "components", "separable"}:
        return values
    for name in (values.get("name"), values.get("generator")):
        if name in preset_names("benchmark"):
            return merged(load_preset("benchmark", name), values)
    if "generator" in values:
        return values
    raise InputError(
        f"The benchmark {values.get('name', '')} has no variables: give it `components` or `separable`, "
        "or start its file from another with a line such as `defaults: [f6, _self_]`."
    )


def _completed(group: str, values: dict[str, Any], check: Callable[[dict[str, Any]], T]) -> T:
    """A framework or optimizer that lacks keys takes them from the preset of its `method` or its `name`."""
    with suppress(InputError):
        return check(values)
    if values.keys() <= {"name"} and values.get("name") not in preset_names(group):
        raise InputError(
            f"The {group} {values.get('name', '')} sets no key: give it a `method` or a `_target_`."
        )
    names = [values["method"]] if "method" in values else [values.get("name"), _DEFAULTS[group]]
    names = [_DEFAULTS["framework"] if name == "coevolution" else name for name in names]
    base = next((load_preset(group, name) for name in names if name in preset_names(group)), {})
    return check(base | values)


def _with_label(key: str, value: Any) -> Any:
    """A group's values with its name as text, which YAML may have read as a number."""
    if key not in GROUPS or not isinstance(value, dict) or "name" not in value:
        return value
    name = value["name"]
    label = unicodedata.normalize("NFC", str(name)).strip() if isinstance(name, str | int | float) else ""
    is_one_line = not any(unicodedata.category(each) in ("Cc", "Cs", "Zl", "Zp") for each in label)
    if not (0 < len(label) <= MAX_LABEL_LENGTH and is_one_line):
        raise InputError(
            f"{key}.name should be a line of 1 to {MAX_LABEL_LENGTH} characters; it is {name!r}."
        )
    return value | {"name": label}


def _built_in_algorithm(
    settings: RunSettings, benchmark: BenchmarkSettings, dynamics: DynamicsSettings
) -> tuple[dict[str, Any], dict[str, Any] | None]:
    from lsdop.optimizers import optimizer_settings
    from lsdop.running import check_run

    framework, optimizer = _completed("framework", settings.framework, FrameworkSettings.checked), None
    if framework.uses_optimizer:
        if settings.optimizer is None:
            raise InputError(f"{framework.name} needs an optimizer: give one, such as optimizer=pso.")
        optimizer = _completed("optimizer", settings.optimizer, optimizer_settings)
    check_run(benchmark, dynamics, framework, optimizer)
    return framework.model_dump(mode="json"), optimizer.model_dump(mode="json") if optimizer else None


def _own_algorithm(
    settings: RunSettings, benchmark: BenchmarkSettings, dynamics: DynamicsSettings
) -> dict[str, Any]:
    from lsdop.running.own_algorithm import OwnAlgorithm

    benchmark.check_size(dynamics)
    target = settings.framework["_target_"]
    if not isinstance(target, str):
        raise InputError(f"framework._target_ should be a name such as module.function; it is {target!r}.")
    try:
        config = json.loads(json.dumps({"name": target.rpartition(".")[2]} | settings.framework))
    except TypeError as error:
        raise InputError(f"An algorithm's arguments are numbers, text, lists or mappings: {error}.") from None
    OwnAlgorithm(config)
    return dict(config)


def _curve_environments(settings: RunSettings) -> int:
    environments = min(settings.curve_environments, settings.environments)
    if environments * settings.curve_samples > limits.MAX_CURVE_POINTS:
        raise InputError(
            f"curve_environments × curve_samples exceeds the limit of {limits.MAX_CURVE_POINTS:,} points "
            "per run: lower one of them."
        )
    return environments
